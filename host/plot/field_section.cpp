#include <fmt/format.h>

#include "advecta/error.hpp"
#include "case/case.hpp"
#include "io/files.hpp"
#include "io/result_files.hpp"
#include "plot/sections.hpp"
#include "plot/slice_picture.hpp"
#include "report/html_page.hpp"

namespace advecta::internal {
namespace {

SolidCells solid_in(const Image& image) {
  SolidCells solid;
  for (int z = 0; z < image.cells[2]; ++z) {
    const Field plane = image.read_plane(z);
    for (Index n = 0; n < plane.size(); ++n) solid.push_back(plane[n] != 0);
  }
  return solid;
}

Image component_of(Image image, int component) {
  image.components = 1;
  image.read_plane = [whole = image.read_plane, component](int z) {
    const Field plane = whole(z);
    Field one = plane.alike(1, plane.precision());
    for (Index n = 0; n < one.size(); ++n) one.set(n, plane[n * plane.components() + component]);
    return one;
  };
  return image;
}

/// For frames that leave the solid out.
SolidCells solid_of_case(const std::filesystem::path& file, const Vector<int>& cells) {
  const Case setup = read_case(file);
  if (!setup.geometry) return {};
  if (setup.box.cells != cells) throw InputError("the case does not fit the frames");
  const SolidMask solid = setup.geometry->fill(setup.box);
  return {solid.begin(), solid.end()};
}

class FieldFigures {
 public:
  explicit FieldFigures(const StoredRun& run)
      : run_(run), last_(run.frames().size() - 1), fields_(run.fields_in(last_)) {}

  std::string html() {
    if (fields_.empty()) return {};
    cells_ = run_.image(fields_.front().first, last_).cells;
    const std::string about_solid = find_solid();
    std::string html = fmt::format("<p>At t = {:g}. Each slice has its own colour bar. {}</p>\n",
                                   run_.frames().back().time, about_solid);
    for (const auto& field : fields_) {
      if (field.first != "solid" || fields_.size() == 1) html += figures_of(field.first);
    }
    return html;
  }

 private:
  /// Returns what the reader should know of it.
  std::string find_solid() {
    if (fields_.size() == 1 && fields_.front().first == "solid") return {};
    if (std::ranges::count(fields_, std::pair<std::string, int>("solid", 1)) > 0) {
      solid_ = solid_in(image_of("solid", last_));
    } else if (run_.outline().may_have_solid) {
      try {
        solid_ = solid_of_case(run_.directory() / case_file, cells_);
      } catch (const InputError&) {
        return "The solid is not marked, since the frames lack it and the case's input files "
               "cannot be read.";
      }
    }
    return solid_.empty() ? "" : "The solid is grey, or hatched where it holds values too.";
  }

  std::string figures_of(const std::string& name) const {
    const Image image = image_of(name, last_);
    // By the end, a scalar has often filled the box or left it.
    const bool is_of_flow = std::ranges::count(flow_field_names, name) > 0 ||
                            std::ranges::count(further_field_names, name) > 0;
    const std::vector frames = is_of_flow ? std::vector<std::size_t>() : earlier_frames(name);
    const bool has_middle = !frames.empty() && frames[frames.size() / 2] > 0;
    FieldSurvey survey = survey_field(
        image, has_middle ? std::optional(image_of(name, frames[frames.size() / 2])) : std::nullopt,
        solid_);
    if (name.starts_with("density")) survey.in_solid = {};  // there it only has a filler
    const bool is_signed = name == "vorticity" && image.components == 3;
    const auto show = [&](const Slice& slice, std::size_t frame) {
      const std::string place =
          image.cells[2] == 1 && slice.normal == 2
              ? ""
              : fmt::format("{} = {:.4g}, ", "xyz"[slice.normal], slice.position);
      const std::string title = is_signed ? fmt::format("vorticity about {}", "xyz"[slice.normal])
                                : image.components > 1 ? "|" + name + "|"
                                                       : name;
      return figure(slice_picture(slice, !survey.in_solid.empty(), is_signed), title,
                    fmt::format("{}t = {:g}", place, run_.frames()[frame].time), is_long(slice));
    };

    const std::vector<int> normals = normals_for(image.cells);
    std::string figures;
    for (const int normal : normals)
      figures += show(cut_slices(is_signed ? component_of(image, normal) : image, solid_,
                                 survey.planes, {&normal, 1})
                          .front(),
                      last_);
    for (const std::size_t frame : frames) {
      const Image earlier = image_of(name, frame);
      figures += show(
          cut_slices(earlier, solid_, survey.planes, std::span(normals).first(1)).front(), frame);
    }
    const std::array ends = range_labels(survey.values);
    const std::array in_solid = range_labels(survey.in_solid);
    return fmt::format(
        "<h3>{}</h3>\n<p>{}{}</p>\n<div class=\"thirds\">\n{}</div>\n", escape_markup(name),
        survey.values.empty()
            ? ""
            : fmt::format("In the fluid, {} runs from {} to {}.",
                          image.components > 1 ? "its magnitude" : "it", ends[0], ends[2]),
        survey.in_solid.empty()
            ? ""
            : fmt::format(" In the solid, it runs from {} to {}.", in_solid[0], in_solid[2]),
        figures);
  }

  Image image_of(const std::string& name, std::size_t frame) const {
    Image image = run_.image(name, frame);
    if (image.cells != cells_)
      throw InputError(run_.frames()[frame].file.string() + " differs in size from the last frame");
    return image;
  }

  /// A flat box has one slice.
  static std::vector<int> normals_for(const Vector<int>& cells) {
    for (const int axis : {2, 1, 0}) {
      if (cells[axis] == 1) return {axis};
    }
    return {2, 1, 0};
  }

  /// Up to three, spread over the run.
  std::vector<std::size_t> earlier_frames(const std::string& name) const {
    std::vector<std::size_t> frames;
    for (const std::size_t frame : {last_ / 8, last_ / 4, (last_ + 1) / 2}) {
      const bool is_new = frame != last_ && (frames.empty() || frames.back() != frame);
      if (is_new && std::ranges::count(run_.fields_in(frame), std::pair(name, 1)) > 0)
        frames.push_back(frame);
    }
    return frames;
  }

  const StoredRun& run_;
  std::size_t last_;
  std::vector<std::pair<std::string, int>> fields_;
  Vector<int> cells_{};
  SolidCells solid_;
};

}  // namespace

std::string field_section(const StoredRun& run) {
  return "<h2>Fields</h2>\n" +
         (run.frames().empty() ? "<p>The folder holds no frame.</p>\n" : FieldFigures(run).html());
}

}  // namespace advecta::internal
