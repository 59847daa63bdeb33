#include "simulation/resources.hpp"

#include <fmt/format.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>

#include "advecta/error.hpp"
#include "links/free_bounces.hpp"
#include "parallel/threads.hpp"
#include "plan/cell_storage.hpp"
#include "plan/inlets.hpp"
#include "platform/cgroups.hpp"
#include "solver/device_links.hpp"
#include "solver/storage.hpp"

namespace advecta::internal {
namespace {

/// The physical memory, or the lowest limit on this process's cgroup and those above it.
double host_memory() {
  const double bytes =
      static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE));
  return std::min(bytes, group_limits().memory);
}

/// Before there is a plan, as much as the case itself tells of its parts.
std::vector<Part> sketch_parts(const Case& setup) {
  std::vector<Part> parts(setup.part_count());
  for (int index = 0; index < std::ssize(parts); ++index)
    parts[index].scheme.model = setup.part(index).model;
  if (setup.flow && setup.flow->buoyancy) parts.front().buoyancy.emplace();
  auto part = parts.end() - std::ssize(setup.scalars);
  for (const ScalarCase& scalar : setup.scalars) {
    if (!scalar.velocity.is_from_flow()) part->carrier = scalar.velocity.carrier();
    (part++)->has_source_field = scalar.has_source_field();
  }
  return parts;
}

/// The stored weights that a cell has. Those that change are held for two steps.
int count_weights(const Case& setup, std::span<const Part> parts) {
  int values = 0;
  auto part = parts.end() - std::ssize(setup.scalars);
  for (const ScalarCase& scalar : setup.scalars) {
    if ((part++)->weighting() == Weighting::stored && !is_trivial(setup, scalar))
      values += (setup.grid.fluid
                     ? LinkWeights::sparse_array_count(scalar.model->size, setup.grid.dimensions)
                     : LinkWeights::array_count(*scalar.model)) *
                (scalar.velocity.is_unsteady() ? 2 : 1);
  }
  return values;
}

/// The bytes of a Poisson solve and of the arrays around it, as measured in a rock.
double bytes_for_poisson(const Case& setup, std::span<const Part> parts) {
  const Grid& grid = setup.grid;
  const auto all = static_cast<double>(cell_count(grid.cells));
  const double fluid = grid.solid ? static_cast<double>(std::ranges::count(*grid.solid, 0)) : all;
  constexpr double for_a_node = 140;
  // A formula in an open box mostly needs no solve.
  const auto is_projected = [&](const ScalarCase& scalar) {
    return scalar.velocity.carrier() == Carrier::field &&
           (grid.solid || scalar.velocity.is_from_file()) &&
           scalar.divergence_free.value_or(scalar.scheme.preset == Preset::automatic);
  };
  if (std::ranges::any_of(setup.scalars, is_projected)) return 48 * all + for_a_node * fluid;
  const bool may_have_head_start = setup.time.until_steady && grid.solid && parts.size() == 1;
  return may_have_head_start ? 4 * all + for_a_node * fluid : 0;
}

/// The links of a part that end in the solid or leave the box, but for those that are `free`.
double count_links(const Grid& grid, const TransportCase& part, std::uint32_t free) {
  const Vector<bool> periodic = part.boundaries.periodic();
  double links = 0;
  for (const Vector<int>& c : part.model->velocities) {
    for (int a = 0; a < 3; ++a) {
      if (c[a] != 0 && !periodic[a])
        links += static_cast<double>(cell_count(grid.cells)) / grid.whole()[a];
    }
  }
  if (!grid.solid) return links;
  links *= static_cast<double>(std::ranges::count(*grid.solid, 0)) /
           static_cast<double>(grid.solid->size());
  std::vector<Index> in_row(row_count(grid.cells));
  parallel_for(std::ssize(in_row), [&](Index row) {
    const Cell first = first_cell_of_row(grid.cells, row);
    const std::uint8_t* here = &(*grid.solid)[row * grid.cells[0]];
    for (int i = 1; i < part.model->size; ++i) {
      if ((free >> i) % 2 == 1) continue;
      const Vector<int>& c = part.model->velocities[i];
      const Cell other{0, shifted(first[1], c[1], grid.cells[1]),
                       shifted(first[2], c[2], grid.cells[2])};
      const std::uint8_t* there = &(*grid.solid)[dense_index(grid.cells, other)];
      for (int x = 0; x < grid.cells[0]; ++x)
        in_row[row] += here[x] < there[shifted(x, c[0], grid.cells[0])] ? 1 : 0;
    }
  });
  return links + static_cast<double>(std::reduce(in_row.begin(), in_row.end()));
}

/// A link has a rule, a term and a donor on the back end, and their originals on the host. While
/// one part's are uploaded, the host holds them in both forms, and so it does for good if they may
/// be unsteady.
template <class Real>
void add_links(const Case& setup, bool is_sparse, Resources& needs) {
  const double table = DeviceLinks<Real>::table_bytes;
  double most = 0;
  for (int part = 0; part < setup.part_count(); ++part) {
    // A link at a curved wall has more terms and donors.
    const double size = setup.geometry && setup.geometry->solid->is_curved ? 2 : 1;
    const double links = size * count_links(setup.grid, setup.part(part),
                                            FreeBounces(setup, part, is_sparse).certain_at_solid());
    needs.solver += links * (table + DeviceLinks<Real>::saved_bytes);
    needs.fields += links * (sizeof(Links::Link) + sizeof(Links::WeightedDonor) + sizeof(Slot));
    most = setup.is_unsteady() ? most + links : std::max(most, links);
  }
  needs.fields += most * table;
}

}  // namespace

Resources estimate_resources(const Case& setup, const Backend& backend,
                             std::span<const Part> parts) {
  const std::vector<Part> sketch = sketch_parts(setup);
  if (parts.empty()) parts = sketch;
  const auto count = static_cast<double>(cell_count(setup.grid.cells));
  const bool may_be_sparse = backend.type() != Backend::Type::reference;
  const bool is_sparse = may_be_sparse && setup.grid.fluid;
  // Until the solid is known, it may leave hardly a cell to store.
  if (may_be_sparse && setup.geometry && !setup.grid.solid) return {.fields = 2 * count};
  const double held = is_sparse ? static_cast<double>(setup.grid.stored_cells()) : count;
  const int bytes = bytes_of(backend.precision(setup.precision));

  int written = 0;
  int scratch = 1;  // on the back end, while it computes a field
  for (const std::string& name : setup.output.fields) {
    written += name == "velocity" || name == "vorticity" ? 3 : 1;
    scratch = std::max(scratch, name == "vorticity" || name == q_field_name ? 6
                                : name == "velocity"                        ? 3
                                                                            : 1);
  }
  // A scalar with a background is written in float64.
  const auto has_background = [](const Part& part) { return part.form.background != 0; };
  if (bytes == 4 && written > 0)
    written += static_cast<int>(std::ranges::count_if(parts, has_background));
  int initial = setup.flow ? 5 : 1;
  for (const ScalarCase& scalar : setup.scalars) {
    if (scalar.velocity.carrier() == Carrier::field || scalar.has_source_field())
      initial = setup.flow ? 7 : 4;
  }

  // Waiting for a steady state keeps an earlier copy of each field.
  const int kept =
      setup.time.until_steady ? static_cast<int>(setup.scalars.size()) + (setup.flow ? 3 : 0) : 0;

  Resources needs;
  needs.planning = bytes_for_poisson(setup, parts);
  needs.frame = static_cast<double>(cell_count(setup.grid.whole())) * written * bytes;
  int stored = kept + (setup.flow ? setup.flow->model->size + (setup.flow->buoyancy ? 1 : 0) : 0);
  for (const ScalarCase& scalar : setup.scalars) stored += scalar.model->size;
  needs.checkpoint = static_cast<double>(cell_count(setup.grid.whole())) * stored * bytes;
  const bool on_gpu = backend.type() == Backend::Type::cuda;
  // Of the initial fields, only one at a time is dense beside sparse storage.
  needs.fields = bytes * std::max(count * (is_sparse ? std::min(initial, 3) : initial),
                                  held * (kept + written + (scratch == 6 && !on_gpu ? 3 : 0))) +
                 (setup.geometry ? 2 * count : 0);
  bytes == 4 ? add_links<float>(setup, is_sparse, needs)
             : add_links<double>(setup, is_sparse, needs);
  if (backend.type() == Backend::Type::reference) {
    needs.solver += count * ((setup.part_count() + 1.0) * sizeof(CellValues) + 4 * sizeof(double));
    return needs;
  }
  needs.solver +=
      bytes == 4 ? Storage<float>::bytes_for(parts, setup.grid, *backend.make_device<float>())
                 : Storage<double>::bytes_for(parts, setup.grid, *backend.make_device<double>());
  for (const ScalarCase& scalar : setup.scalars) {
    if (const std::shared_ptr<const MaterialCells>& materials = scalar.materials)
      needs.fields += bytes * count * (2 * materials->diffusivity.components() + 1);
    // About one part of its formula varies in space.
    if (scalar.reacts() || scalar.has_unsteady_source())
      needs.solver += held * (8 + (on_gpu ? 2 * bytes : 0));
  }
  // A GPU holds the fields of a frame until the host has fetched them.
  needs.solver +=
      bytes * held * (count_weights(setup, parts) + (on_gpu ? written + scratch / 2 + 1 : 0));
  return needs;
}

void require_memory(const Case& setup, const Backend& backend, std::span<const Part> parts) {
  const auto require = [&](double needed, double available, const std::string& where) {
    if (needed <= available) return;
    throw InputError(
        fmt::format("domain.cells: the case needs {} ({:.0f} bytes) of {}, and there is {}; "
                    "use fewer cells{}",
                    bytes_text(needed), needed, where, bytes_text(available),
                    setup.precision == Precision::float64 ? ", or float32" : ""));
  };
  const Resources needs = estimate_resources(setup, backend, parts);
  const bool on_gpu = backend.type() == Backend::Type::cuda;
  if (const int ranks = backend.ranks_on_gpu(); on_gpu) {
    require(needs.solver * ranks, static_cast<double>(backend.free_gpu_bytes()),
            ranks == 1 ? "free GPU memory"
                       : fmt::format("free GPU memory for the {} ranks that share a card", ranks));
  }
  const double on_host = std::max(needs.planning, needs.fields + (on_gpu ? 0 : needs.solver));
  require(on_host * setup.grid.ranks().on_machine().count, host_memory(), "host memory");
  if (rlimit limit{}; getrlimit(RLIMIT_AS, &limit) == 0)
    require(on_host, static_cast<double>(limit.rlim_cur), "virtual memory");
}

Plan make_plan_within_memory(Case setup, const Backend& backend, const Notice& notice) {
  require_memory(setup, backend);
  fill_solid(setup);
  if (setup.geometry) require_memory(setup, backend);
  Plan plan = make_plan(std::move(setup), Effort::proportionate, notice);
  check_inlets(plan.setup);
  require_memory(plan.setup, backend, plan.problem().parts);
  if (!backend.fallback().empty()) plan.warnings.push_back(backend.fallback());
  return plan;
}

double peak_memory() {
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  return 1024 * static_cast<double>(usage.ru_maxrss);
}

std::string bytes_text(double bytes) {
  for (const char* unit : {"B", "kB", "MB", "GB", "TB"}) {
    if (bytes < 999.5) return fmt::format("{:.3g} {}", bytes, unit);
    bytes /= 1000;
  }
  return fmt::format("{:.3g} PB", bytes);
}

}  // namespace advecta::internal
