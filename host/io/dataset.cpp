#include "io/dataset.hpp"

#include <vtkCellData.h>
#include <vtkCellDataToPointData.h>
#include <vtkGenericCell.h>
#include <vtkPointData.h>
#include <vtkStaticCellLocator.h>

#include <cmath>

#include "io/vtk_arrays.hpp"
#include "io/vtk_loader.hpp"
#include "io/vtk_messages.hpp"
#include "parallel/threads.hpp"

namespace advecta::internal {
namespace {

/// A mesh with its values, which threads may read at once.
struct Source {
  vtkSmartPointer<vtkDataSet> data;
  vtkNew<vtkStaticCellLocator> locator;
  int cell_dimensions = 0;
  vtkSmartPointer<vtkDataArray> on_points;
  vtkSmartPointer<vtkDataArray> on_cells;  ///< with both, those on the points give only the slope
};

/// Each thread needs its own copy.
class MeshProbe {
 public:
  explicit MeshProbe(const Source& source)
      : source_(source), weights_(std::max(source.data->GetMaxCellSize(), 8)) {}
  MeshProbe(const MeshProbe& other) : source_(other.source_), weights_(other.weights_) {}
  MeshProbe& operator=(const MeshProbe&) = delete;

  /// A point on a face that two cells share may be missed by both, so it tries beside it too.
  bool find(Vector<double> point, double hair) {
    for (int attempt = 0; attempt < 2; ++attempt) {
      Vector<double> local{};
      number_ = source_.locator->FindCell(point.data(), hair * hair, cell_, local.data(),
                                          weights_.data());
      if (number_ >= 0 && cell_->GetCellDimension() == source_.cell_dimensions) return true;
      for (int a = 0; a < source_.cell_dimensions; ++a) point[a] += hair * (1 + 0.37 * a);
    }
    return false;
  }

  /// Of the cell that was found.
  double size(int axis) { return cell_->GetBounds()[2 * axis + 1] - cell_->GetBounds()[2 * axis]; }

  Vector<double> value() {
    Vector<double> result{};
    if (source_.on_cells) source_.on_cells->GetTuple(number_, result.data());
    if (!source_.on_points) return result;
    const Index corners = cell_->GetNumberOfPoints();
    for (Index k = 0; k < corners; ++k) {
      Vector<double> corner{};
      source_.on_points->GetTuple(cell_->GetPointId(static_cast<int>(k)), corner.data());
      const double weight = weights_[k] - (source_.on_cells ? 1 / static_cast<double>(corners) : 0);
      for (int c = 0; c < 3; ++c) result[c] += weight * corner[c];
    }
    return result;
  }

 private:
  const Source& source_;
  vtkNew<vtkGenericCell> cell_;
  vtkIdType number_ = -1;
  std::vector<double> weights_;
};

class VtkDataset final : public Dataset, public std::enable_shared_from_this<VtkDataset> {
 public:
  VtkDataset(const LoadedMesh& mesh, const std::optional<ImageRequest>& request) {
    const VtkMessages messages;
    source_.data = mesh.data;
    facts_.format = mesh.format;
    facts_.is_closed = mesh.is_closed;
    measure();
    if (request) take_array(*request);
    source_.locator->SetDataSet(source_.data);
    source_.locator->BuildLocator();
    messages.throw_if_any();
  }

  const Facts& facts() const override { return facts_; }

  SolidMask outside(const Grid& grid) const override {
    SolidMask mask(cell_count(grid.cells));
    parallel_for(row_count(grid.cells), [&, probe = MeshProbe(source_)](Index row) mutable {
      for (Cell cell = first_cell_of_row(grid.cells, row); cell[0] < grid.cells[0]; ++cell[0])
        mask[dense_index(grid.cells, cell)] =
            probe.find(placed(grid.centre(cell), grid), hair(grid)) ? 0 : 1;
    });
    return mask;
  }

  Image sampled_on(const Grid& grid) const override {
    const double h = grid.spacing;
    const Placement placement{
        {grid.domain_centre(0, 0), grid.domain_centre(1, 0), grid.domain_centre(2, 0)}, {h, h, h}};
    const Grid whole{grid.dimensions, grid.whole(), h, grid.origin};
    return {whole.cells, facts_.components,
            [self = shared_from_this(), whole](int z) { return self->plane(whole, z); }, placement};
  }

 private:
  static double hair(const Grid& grid) { return 1e-5 * grid.spacing; }

  /// A 2-D domain cuts the mesh halfway along z, and a flat mesh holds at any z.
  Vector<double> placed(Vector<double> point, const Grid& grid) const {
    if (grid.dimensions == 2 || source_.cell_dimensions == 2)
      point[2] = (facts_.box[2].least + facts_.box[2].most) / 2;
    return point;
  }

  void measure() {
    vtkDataSet& data = *source_.data;
    const double* bounds = data.GetBounds();
    for (int a = 0; a < 3; ++a) facts_.box[a] = {bounds[2 * a], bounds[2 * a + 1]};
    const auto& [x, y, z] = facts_.box;
    if (!std::isfinite(x.width() + y.width() + z.width()))
      throw InputError("its coordinates are not finite");
    const vtkNew<vtkGenericCell> cell;
    std::array<Index, 4> counts{};
    bool is_one_layer = true;
    for (vtkIdType n = 0; n < data.GetNumberOfCells(); ++n) {
      data.GetCell(n, cell);
      ++counts.at(cell->GetCellDimension());
      if (is_one_layer && cell->GetCellDimension() == 3)
        is_one_layer = cell->GetBounds()[5] - cell->GetBounds()[4] > 0.999 * z.width();
    }
    source_.cell_dimensions = counts[3] > 0 ? 3 : 2;
    facts_.cells = counts[source_.cell_dimensions];
    if (facts_.cells == 0 || !(x.width() * y.width() > 0) ||
        (counts[3] == 0 && z.width() > 1e-6 * x.width()))
      throw InputError(
          "it has no cells with a volume, and is not flat along z; for a surface, convert it to "
          "STL");
    // A box that is cut into a few tetrahedra is not meant to be flat.
    facts_.dimensions = counts[3] == 0 || (is_one_layer && facts_.cells > 6) ? 2 : 3;
    const double size = x.width() * y.width() * (facts_.dimensions == 3 ? z.width() : 1);
    const double mean = std::pow(size / static_cast<double>(facts_.cells), 1.0 / facts_.dimensions);
    facts_.spacing = x.width() / std::max(1.0, std::round(x.width() / mean));
  }

  void take_array(const ImageRequest& request) {
    const ChosenArray array = choose_array(*source_.data, request, true);
    facts_.format += ", " + array.description();
    facts_.components = array.values->GetNumberOfComponents();
    const double* range = array.values->GetRange(request.is_vector ? -1 : 0);
    facts_.values = {range[0], range[1]};
    (array.is_of_cells ? source_.on_cells : source_.on_points) = array.values;
    source_.data->GetPointData()->Initialize();
    source_.data->GetCellData()->Initialize();
    // A velocity should not jump from cell to cell. Any other value must keep its range.
    if (!array.is_of_cells || !request.is_vector) return;
    source_.data->GetCellData()->AddArray(source_.on_cells);
    const vtkNew<vtkCellDataToPointData> to_points;
    to_points->SetInputData(source_.data);
    to_points->Update();
    source_.on_points = to_points->GetOutput()->GetPointData()->GetArray(0);
  }

  /// With about a sample for each of the mesh's cells.
  Vector<double> mean_in(const Cell& cell, const Grid& grid, MeshProbe& probe) const {
    constexpr double most_samples = 16;  // along an axis
    const Vector<double> centre = placed(grid.centre(cell), grid);
    if (!probe.find(centre, hair(grid)))
      return facts_.components > 1 ? Vector<double>{} : Vector<double>{NAN};
    const Vector<double> at_centre = probe.value();
    Vector<int> counts{1, 1, 1};
    for (int a = 0; a < std::min(grid.dimensions, source_.cell_dimensions); ++a)
      counts[a] = static_cast<int>(
          std::clamp(std::ceil(grid.spacing / probe.size(a) - 0.01), 1.0, most_samples));
    Vector<double> sum{};
    double found = 0;
    for (Index n = 0; n < cell_count(counts) && cell_count(counts) > 1; ++n) {
      Vector<double> point = centre;
      for (int a = 0; a < 3; ++a)
        point[a] += ((cell_at(counts, n)[a] + 0.5) / counts[a] - 0.5) * grid.spacing;
      if (!probe.find(point, hair(grid))) continue;
      std::ranges::transform(sum, probe.value(), sum.begin(), std::plus());
      ++found;
    }
    return found > 0 ? scaled(sum, 1 / found) : at_centre;
  }

  Field plane(const Grid& grid, int z) const {
    const int components = facts_.components;
    Field values({grid.cells[0], grid.cells[1], 1}, components, Precision::float64);
    parallel_for(grid.cells[1],
                 [&, out = values.as<double>(), probe = MeshProbe(source_)](Index y) mutable {
                   for (int x = 0; x < grid.cells[0]; ++x)
                     std::copy_n(mean_in({x, static_cast<int>(y), z}, grid, probe).begin(),
                                 components, &out[(y * grid.cells[0] + x) * components]);
                 });
    return values;
  }

  Source source_;
  Facts facts_;
};

}  // namespace

std::shared_ptr<const Dataset> read_dataset(const std::filesystem::path& file,
                                            const std::optional<ImageRequest>& request,
                                            bool follows_release_2) {
  return std::make_shared<VtkDataset>(load_vtk_mesh(file, follows_release_2), request);
}

}  // namespace advecta::internal
