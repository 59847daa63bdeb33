// Rays against a mesh, by Embree.
#if __has_include(<embree4/rtcore.h>)
#include <embree4/rtcore.h>
#else
#include <embree3/rtcore.h>
#endif

#include <stdexcept>

#include "core/vectors.hpp"
#include "geometry/shape.hpp"

namespace advecta::internal {
namespace {

class MeshShape final : public Shape {
 public:
  MeshShape(std::span<const Triangle> mesh, std::span<const NamedPatch> openings)
      : origin_(mesh[0][0]), openings_(mesh.size(), -1) {
    for (const Triangle& triangle : mesh) {
      for (const Vector<double>& corner : triangle)
        size_ = std::max(size_, length_of(minus(corner, origin_)));
    }
    for (int opening = 0; opening < std::ssize(openings); ++opening) {
      for (const int number : openings[opening].patch.numbers) openings_[number] = opening;
    }
    build_scene(mesh);
  }

  std::optional<Hit> hit(const Segment& segment) const override {
    const std::optional<RTCRayHit> found = cast(segment);
    if (!found) return std::nullopt;
    // A file holds its corners in float32, and one that is meant to lie on the grid lies near it.
    const double distance = found->ray.tfar - hair;
    return Hit{std::abs(distance - 0.5) < hair ? 0.5 : distance, openings_[found->hit.primID]};
  }

  double slant(const Segment& segment) const override {
    const std::optional<RTCRayHit> found = cast(segment);
    if (!found) return 1;
    const RTCHit& at = found->hit;
    return std::abs(dot(direction_of({at.Ng_x, at.Ng_y, at.Ng_z}),
                        direction_of(minus(segment.to, segment.from))));
  }

 private:
  /// A segment reaches this share further at both ends, in case one of them lies on the surface.
  static constexpr double hair = 1e-3;

  /// Embree works in float32, so it sees the mesh near the origin and at a size of one.
  Vector<float> local(const Vector<double>& offset) const {
    const auto [x, y, z] = scaled(offset, 1 / size_);
    return {static_cast<float>(x), static_cast<float>(y), static_cast<float>(z)};
  }

  void build_scene(std::span<const Triangle> mesh) {
    // With one thread, every rank builds the same tree and so decides ties alike.
    device_.reset(rtcNewDevice("threads=1"));
    const auto check = [&] {
      if (!device_ || rtcGetDeviceError(device_.get()) != RTC_ERROR_NONE)
        throw std::runtime_error("Embree cannot hold the mesh; it may be too large for the memory");
    };
    check();
    scene_.reset(rtcNewScene(device_.get()));
    rtcSetSceneFlags(scene_.get(), RTC_SCENE_FLAG_ROBUST);
    const Owned<RTCGeometryTy> geometry(rtcNewGeometry(device_.get(), RTC_GEOMETRY_TYPE_TRIANGLE),
                                        rtcReleaseGeometry);
    auto* corners = static_cast<Vector<float>*>(
        rtcSetNewGeometryBuffer(geometry.get(), RTC_BUFFER_TYPE_VERTEX, 0, RTC_FORMAT_FLOAT3,
                                sizeof(Vector<float>), 3 * mesh.size()));
    auto* numbers = static_cast<unsigned*>(
        rtcSetNewGeometryBuffer(geometry.get(), RTC_BUFFER_TYPE_INDEX, 0, RTC_FORMAT_UINT3,
                                3 * sizeof(unsigned), mesh.size()));
    check();
    for (unsigned i = 0; i < 3 * mesh.size(); ++i) {
      corners[i] = local(minus(mesh[i / 3][i % 3], origin_));
      numbers[i] = i;
    }
    rtcCommitGeometry(geometry.get());
    rtcAttachGeometry(scene_.get(), geometry.get());
    rtcCommitScene(scene_.get());
    check();
  }

  std::optional<RTCRayHit> cast(const Segment& segment) const {
    const Vector<double> path = minus(segment.to, segment.from);
    const Vector<double> start = moved(minus(segment.from, origin_), path, -hair);
    // Embree takes no ray from much further away, and none could hit.
    if (length_of(start) > 1e9 * size_ || length_of(path) > 1e9 * size_) return std::nullopt;
    RTCRayHit query{};
    RTCRay& ray = query.ray;
    std::tie(ray.org_x, ray.org_y, ray.org_z) = std::tuple_cat(local(start));
    std::tie(ray.dir_x, ray.dir_y, ray.dir_z) = std::tuple_cat(local(path));
    ray.tfar = static_cast<float>(1 + 2 * hair);
    ray.mask = ~0U;
    query.hit.geomID = RTC_INVALID_GEOMETRY_ID;
#if RTC_VERSION_MAJOR >= 4
    rtcIntersect1(scene_.get(), &query);
#else
    RTCIntersectContext context;
    rtcInitIntersectContext(&context);
    rtcIntersect1(scene_.get(), &context, &query);
#endif
    return query.hit.geomID != RTC_INVALID_GEOMETRY_ID ? std::optional(query) : std::nullopt;
  }

  template <class T>
  using Owned = std::unique_ptr<T, void (*)(T*)>;

  Vector<double> origin_;
  double size_ = std::numeric_limits<double>::min();
  std::vector<int> openings_;  ///< by triangle
  Owned<RTCDeviceTy> device_{nullptr, rtcReleaseDevice};
  Owned<RTCSceneTy> scene_{nullptr, rtcReleaseScene};
};

}  // namespace

std::shared_ptr<const Shape> shape_of_mesh(std::span<const Triangle> mesh,
                                           std::span<const NamedPatch> openings) {
  return std::make_shared<MeshShape>(mesh, openings);
}

}  // namespace advecta::internal
