#include "simulation/resources.hpp"

#include <fmt/format.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>

#include "advecta/error.hpp"
#include "domain/inlets.hpp"
#include "linear/poisson.hpp"
#include "links/free_bounces.hpp"
#include "medium/device_sides.hpp"
#include "parallel/threads.hpp"
#include "plan/lattice_choice.hpp"
#include "platform/cgroups.hpp"
#include "solver/device_links.hpp"
#include "solver/device_medium.hpp"
#include "solver/storage.hpp"
#include "steady/flow_search.hpp"
#include "steady/rounds.hpp"

namespace advecta::internal {
namespace {

/// The physical memory, or the lowest limit on this process's cgroup and those above it.
double host_memory() {
  const double bytes =
      static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE));
  return std::min(bytes, group_limits().memory);
}

/// Before there is a plan, as much as the case itself tells of its parts.
Problem sketch_problem(const Domain& domain) {
  const Case& setup = domain.setup();
  Problem problem{domain.grid, setup.precision, std::vector<Part>(setup.part_count())};
  for (int index = 0; index < setup.part_count(); ++index)
    problem.parts[index].scheme.model = setup.part(index).model;
  if (setup.flow && setup.flow->buoyancy) problem.parts.front().buoyancy.emplace();
  for (const ScalarCase& scalar : setup.scalars) {
    Part& part = problem.parts[scalar.index];
    if (!scalar.velocity.is_from_flow()) part.carrier = scalar.velocity.carrier();
    part.has_source_field = scalar.has_source_field();
  }
  return problem;
}

/// Those of the projections.
void add_poisson_solves(const Domain& domain, Resources& needs) {
  const Case& setup = domain.setup();
  const Grid& grid = domain.grid;
  // A formula in an open box mostly needs no solve.
  const auto is_projected = [&](const ScalarCase& scalar) {
    return may_be_projected(setup, scalar) && (grid.solid || scalar.velocity.is_from_file());
  };
  if (std::ranges::none_of(setup.scalars, is_projected)) return;
  const double cells = static_cast<double>(domain.fluid_cells) / grid.ranks().in_run().count;
  needs.planning_on_device = Poisson::device_bytes(cells, grid.dimensions);
  needs.planning = needs.planning_on_device + Multigrid::host_bytes(cells, grid.dimensions) +
                   SideVelocity::bytes_for(grid);
}

/// The links of a part that end in the solid or leave the box, but for those that are `free`.
double count_links(const Grid& grid, const Model& model, const Vector<bool>& periodic,
                   std::uint32_t free) {
  double links = 0;
  for (const Vector<int>& c : model.velocities) {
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
    for (int i = 1; i < model.size; ++i) {
      if ((free >> i) % 2 == 1) continue;
      const Vector<int>& c = model.velocities[i];
      const Cell other{0, shifted(first[1], c[1], grid.cells[1]),
                       shifted(first[2], c[2], grid.cells[2])};
      const std::uint8_t* there = &(*grid.solid)[dense_index(grid.cells, other)];
      const int last = grid.cells[0] - 1;
      const auto is_closed = [&](int x) { return here[x] < there[shifted(x, c[0], last + 1)]; };
      int count = (is_closed(0) ? 1 : 0) + (last > 0 && is_closed(last) ? 1 : 0);
#pragma omp simd reduction(+ : count)
      for (int x = 1; x < last; ++x) count += here[x] < there[x + c[0]] ? 1 : 0;
      in_row[row] += count;
    }
  });
  return links + static_cast<double>(std::reduce(in_row.begin(), in_row.end()));
}

/// A link has a rule, a term and a donor on the back end, and their originals on the host. While
/// one part's are uploaded, the host holds them in both forms, and so it does for good if they may
/// be unsteady.
template <class Real>
void add_links(const Domain& domain, const Problem& problem, bool is_sparse, Resources& needs) {
  const Case& setup = domain.setup();
  const double table = DeviceLinks<Real>::table_bytes;
  double most = 0;
  for (int part = 0; part < setup.part_count(); ++part) {
    // A link at a curved wall has more terms and donors.
    const double size = setup.geometry && setup.geometry->solid->is_curved ? 2 : 1;
    const Model& model = *problem.parts[part].scheme.model;
    const Field* drag = domain.parts[part].drag.get();
    const auto is_porous = [](double value) { return value > 0; };
    const Index porous = drag != nullptr ? std::ranges::count_if(drag->as<double>(), is_porous) : 0;
    const double links =
        1.2 * static_cast<double>(porous * (model.size - 1)) +
        size * count_links(domain.grid, model, setup.part(part).boundaries.periodic(),
                           FreeBounces(domain, part, model, is_sparse).certain_at_solid());
    needs.solver += links * (table + DeviceLinks<Real>::saved_bytes);
    needs.fields += links * (sizeof(Links::Link) + sizeof(Links::WeightedDonor) + sizeof(Slot));
    most = setup.is_unsteady() ? most + links : std::max(most, links);
  }
  needs.fields += most * table;
}

template <class Real>
void add_arrays(const Domain& domain, const Problem& problem, const Backend& backend,
                Resources& needs) {
  const Grid& grid = domain.grid;
  if (problem.parts.front().is_flow() && problem.parts.front().settles)
    needs.solver += FlowSearch::device_bytes(
        static_cast<double>(domain.fluid_cells) / grid.ranks().in_run().count, grid.dimensions,
        problem.parts.size() - 1);
  if (domain.setup().output.averages_from)
    needs.solver += 3.0 * sizeof(Real) * static_cast<double>(grid.stored_cells()) *
                    (domain.setup().part_count() + (domain.setup().flow ? 3 : 0));
  add_links<Real>(domain, problem, grid.fluid && backend.type() != Backend::Type::reference, needs);
  if (backend.type() == Backend::Type::reference) {
    needs.solver +=
        static_cast<double>(cell_count(grid.cells)) *
        ((static_cast<double>(problem.parts.size()) + 1) * sizeof(CellValues) + 4 * sizeof(double));
    return;
  }
  needs.solver += Storage<Real>::bytes_for(problem.parts, grid, *backend.make_device<Real>());
  for (const ScalarCase& scalar : domain.setup().scalars) {
    const Part& part = problem.parts[scalar.index];
    if (scalar.is_still()) needs.solver += sizeof(Real) * static_cast<double>(grid.stored_cells());
    if (!part.form.on_links || (scalar.is_still() && !part.settles)) continue;
    const LinkLayout links(
        grid, scalar.is_still() ? without_diagonals(grid.dimensions) : *part.scheme.model,
        is_trivial(domain.setup(), scalar) && !part.form.follows_flux());
    const std::shared_ptr<const MaterialCells>& materials = domain.of(scalar).materials;
    const int axes = part.form.follows_flux() ? grid.dimensions
                     : materials              ? materials->diffusivity.components()
                                              : 0;
    if (part.settles) {
      const double cells =
          static_cast<double>(domain.of(scalar).cells) / grid.ranks().in_run().count;
      needs.solver += Rounds::device_bytes(cells, grid.dimensions) +
                      (domain.setup().time.until_steady ? 0 : cells * 4 * sizeof(double));
    }
    needs.solver += DeviceMedium<Real>::bytes_for(part.carrier != Carrier::flow ? &links : nullptr,
                                                  scalar.velocity.series() != nullptr ? 4
                                                  : scalar.velocity.is_unsteady()     ? 2
                                                                                      : 1,
                                                  axes, grid);
    if (scalar.velocity.is_unsteady() && !scalar.velocity.is_from_file()) {
      const Index weighed = grid.stored_cells() * (part.scheme.model->size / 2 + 1);
      needs.solver += DeviceSides::bytes_for(grid) + sizeof(Real) * static_cast<double>(weighed);
    }
    if (materials)
      needs.fields += sizeof(Real) * static_cast<double>(materials->diffusivity.size() +
                                                         materials->capacity.size());
  }
}

/// For each cell, in numbers of so many `bytes`.
int values_in_a_frame(const Case& setup, std::span<const Part> parts, int bytes) {
  int written = 0;
  for (const std::string& name : setup.output.fields)
    written += name == "velocity" || name == "vorticity" ? 3 : 1;
  // A scalar with a background is written in float64.
  const auto has_background = [](const Part& part) { return part.form.background != 0; };
  if (bytes == 4 && written > 0)
    written += static_cast<int>(std::ranges::count_if(parts, has_background));
  return written;
}

void require_memory_of(const Resources& needs, const Domain& domain, const Backend& backend) {
  const Case& setup = domain.setup();
  const auto require = [&](double needed, double available, const std::string& where) {
    if (needed <= available) return;
    throw InputError(
        fmt::format("domain.cells: the case needs {} ({:.0f} bytes) of {}, and there is {}; "
                    "use fewer cells{}",
                    bytes_text(needed), needed, where, bytes_text(available),
                    setup.precision == Precision::float64 ? ", or float32" : ""));
  };
  const bool on_gpu = backend.type() == Backend::Type::cuda;
  if (const int ranks = backend.ranks_on_gpu(); on_gpu) {
    // Each scalar may be named in a reaction.
    const auto named = static_cast<int>(std::ssize(setup.scalars));
    const Index stacks = std::ranges::any_of(setup.scalars, &ScalarCase::reacts)
                             ? backend.gpu().resident_threads * cuda::reaction_stack_bytes(named)
                             : 0;
    require(std::max(needs.solver + static_cast<double>(stacks), needs.planning_on_device) * ranks,
            static_cast<double>(backend.free_gpu_bytes()),
            ranks == 1 ? "free GPU memory"
                       : fmt::format("free GPU memory for the {} ranks that share a card", ranks));
  }
  const double on_host = on_gpu ? std::max(needs.planning - needs.planning_on_device, needs.fields)
                                : std::max(needs.planning, needs.fields + needs.solver);
  require(on_host * domain.grid.ranks().on_machine().count, host_memory(), "host memory");
  if (rlimit limit{}; getrlimit(RLIMIT_AS, &limit) == 0)
    require(on_host, static_cast<double>(limit.rlim_cur), "virtual memory");
}

/// To fill a large box with its solid takes long. A coarse copy tells soon enough whether the
/// populations of the fluid alone are too many.
void require_memory_for_fluid(const Domain& empty, const Backend& backend) {
  const Case& setup = empty.setup();
  const auto cells = static_cast<double>(cell_count(setup.box.cells));
  constexpr double few_cells = 1 << 20;
  if (cells < 100 * few_cells) return;
  Grid coarse = setup.box;
  const double factor = std::pow(cells / few_cells, 1.0 / coarse.dimensions);
  coarse.spacing *= factor;
  for (int& count : coarse.cells) count = std::max(1, static_cast<int>(count / factor));
  const SolidMask solid = setup.geometry.value().fill(coarse);
  const double porosity =
      static_cast<double>(std::ranges::count(solid, 0)) / static_cast<double>(solid.size());
  // A scalar may yet get the smallest lattice.
  const double populations =
      (setup.flow ? setup.flow->model->size : 0) +
      static_cast<double>(setup.scalars.size()) * (1 + 2 * coarse.dimensions);
  const double own_cells = cells / empty.grid.ranks().in_run().count;
  require_memory_of(
      {.solver = 0.9 * porosity * own_cells * (populations * bytes_of(setup.precision) + 16),
       .fields = own_cells},
      empty, backend);
}

/// On every rank.
bool fits_in_memory(const Plan& plan, const Backend& backend) {
  int refusals = 0;
  try {
    require_memory(*plan.domain, backend, &plan.problem);
  } catch (const InputError&) {
    refusals = 1;
  }
  return plan.grid().ranks().max(refusals) == 0;
}

Domain in_plain_steps(Domain domain) {
  Case setup = domain.setup();
  setup.time.is_plain = true;
  domain.given = std::make_shared<Case>(std::move(setup));
  return domain;
}

}  // namespace

Resources estimate_resources(const Domain& domain, const Backend& backend, const Problem* problem) {
  const Case& setup = domain.setup();
  const Grid& grid = domain.grid;
  const Problem solved = problem != nullptr ? *problem : sketch_problem(domain);
  const std::vector<Part>& parts = solved.parts;
  const auto count = static_cast<double>(cell_count(grid.cells));
  // Until the solid is known, it may leave hardly a cell to store.
  if (backend.type() != Backend::Type::reference && setup.geometry && !grid.solid)
    return {.fields = 2 * count};
  const auto held = static_cast<double>(grid.stored_cells());
  const int bytes = bytes_of(backend.precision(solved.precision));

  const int written = values_in_a_frame(setup, parts, bytes);
  int scratch = 1;  // on the back end, while it computes a field
  for (const std::string& name : setup.output.fields) {
    scratch = std::max(scratch,
                       name == "vorticity" || name == q_field_name || name == shear_field_name ? 6
                       : name == "velocity"                                                    ? 3
                                                                                               : 1);
  }
  int initial = setup.flow ? 5 : 1;
  for (const ScalarCase& scalar : setup.scalars) {
    if (scalar.velocity.carrier() == Carrier::field || scalar.has_source_field())
      initial = setup.flow ? 7 : 4;
  }

  // Waiting for a steady state keeps an earlier copy of each field.
  const int kept =
      setup.time.until_steady ? static_cast<int>(setup.scalars.size()) + (setup.flow ? 3 : 0) : 0;

  Resources needs;
  add_poisson_solves(domain, needs);
  needs.frame = static_cast<double>(cell_count(domain.grid.whole())) * written * bytes;
  if (domain.grid.fluid) needs.frame *= domain.porosity() + 0.02;  // it is compressed
  int stored = kept + (setup.flow ? setup.flow->model->size + (setup.flow->buoyancy ? 1 : 0) : 0);
  for (const ScalarCase& scalar : setup.scalars) stored += parts[scalar.index].scheme.model->size;
  needs.checkpoint =
      static_cast<double>(domain.has_idle_solid() ? domain.fluid_cells
                                                  : cell_count(domain.grid.whole())) *
      stored * bytes;
  const bool on_gpu = backend.type() == Backend::Type::cuda;
  needs.fields =
      bytes * held * std::max(initial, kept + written + (scratch == 6 && !on_gpu ? 3 : 0)) +
      (setup.geometry ? count : 0);
  bytes == 4 ? add_arrays<float>(domain, solved, backend, needs)
             : add_arrays<double>(domain, solved, backend, needs);
  for (const ScalarCase& scalar : setup.scalars) {
    // About one part of its formula varies in space.
    if (scalar.reacts() || scalar.has_unsteady_source())
      needs.solver += held * (8 + (on_gpu ? 2 * bytes : 0));
  }
  // A GPU holds the fields of a frame until the host has fetched them.
  if (on_gpu)
    needs.solver += bytes * held * (written + 1 + (scratch == 6 ? 3 : scratch == 3 ? 1 : 0));
  return needs;
}

void require_memory(const Domain& domain, const Backend& backend, const Problem* problem) {
  require_memory_of(estimate_resources(domain, backend, problem), domain, backend);
}

Domain make_domain_within_memory(Case setup, const Backend& backend) {
  Domain domain = empty_domain(std::move(setup), backend.ranks());
  require_memory(domain, backend);
  if (domain.setup().geometry) require_memory_for_fluid(domain, backend);
  domain = filled(std::move(domain));
  if (domain.setup().geometry) require_memory(domain, backend);
  return domain;
}

Plan make_plan_within_memory(Case setup, const Backend& backend, PlanOptions options) {
  return make_plan_within_memory(make_domain_within_memory(std::move(setup), backend), backend,
                                 std::move(options));
}

Plan make_plan_within_memory(Domain domain, const Backend& backend, PlanOptions options) {
  const std::unique_ptr<Device<float>> device = backend.make_device<float>();
  options.device = &device->arrays();
  Plan plan = make_plan(std::move(domain), options);
  check_inlets(*plan.domain);
  if (takes_rounds(plan.method) && !plan.setup().time.resumed && !fits_in_memory(plan, backend)) {
    plan = make_plan(in_plain_steps(*std::exchange(plan, {}).domain), options);
    plan.method_reason = "rounds would not fit in the memory";
  }
  require_memory(*plan.domain, backend, &plan.problem);
  if (!backend.fallback().empty()) plan.warnings.push_back(backend.fallback());
  return plan;
}

Index frame_count(const Plan& plan) {
  const OutputCase& output = plan.setup().output;
  if (output.fields.empty()) return 0;
  const Index every = output.every > 0 ? output.every : std::max<Index>(plan.steps, 1);
  const double timed =
      output.interval > 0 ? std::ceil(plan.duration() / output.interval * (1 - 1e-9)) - 1 : 0;
  return 1 + (plan.steps + every - 1) / every + std::llround(std::max(timed, 0.0)) +
         std::ssize(output.times);
}

/// A run until steady mostly ends long before its limit.
std::optional<std::string> disk_warning(const Plan& plan, const Backend& backend) {
  const Case& setup = plan.setup();
  const Index frames =
      setup.time.until_steady ? std::min<Index>(frame_count(plan), 2) : frame_count(plan);
  const int bytes = bytes_of(backend.precision(setup.precision));
  const double needed = static_cast<double>(cell_count(plan.grid().whole())) * bytes *
                        values_in_a_frame(setup, plan.problem.parts, bytes) *
                        static_cast<double>(frames);
  std::error_code error;
  std::filesystem::path folder = std::filesystem::absolute(setup.output.directory, error);
  while (!exists(folder, error) && folder.has_relative_path()) folder = folder.parent_path();
  const double free = plan.grid().ranks().max(static_cast<double>(space(folder, error).available));
  if (needed <= free) return std::nullopt;
  return fmt::format("output: its {} frames take {}, and the disk has {} free", frames,
                     bytes_text(needed), bytes_text(free));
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
