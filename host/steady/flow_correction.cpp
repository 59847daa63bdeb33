#include "steady/flow_correction.hpp"

#include <cmath>

#include "core/policy.hpp"

namespace advecta::internal {
namespace {

bool has(std::uint8_t bits, int face) {
  return (bits >> face) % 2 == 1;
}

}  // namespace

FlowCorrection::FlowCorrection(ArrayDevice& device, const Part& flow, const Boundaries& boundaries)
    : device_(device),
      flow_(flow),
      numbers_(flow.grid.numbering()),
      viscosity_(flow.scheme.transport()),
      sound_square_(flow.scheme.sound_speed_square()),
      sides_(flow.grid.stored_cells()) {
  const Grid& grid = flow.grid;
  for_own_fluid(grid, [&, region = grid.region(flow.periodic)](const Cell& cell, Index n) {
    for (int face = 0; face < 2 * grid.dimensions; ++face) {
      if (Cell next = cell; !region.walk(next, face / 2, outward(face))) {
        sides_[n].braking |= 1U << face;
      } else if (region.cells[face / 2] > 1) {
        sides_[n].joined |= 1U << face;
      }
    }
  });
  const auto lets_slide = [](const Condition& c) { return !c.holds_flow(); };
  for_each_side(
      grid, boundaries,
      [&](const BoundarySide& side) {
        if (!lets_slide(*side.condition)) return;
        Sides& sides = sides_[numbers_.of(side.cell)];
        sides.braking &= ~(1U << side.face);
        const Profile* pressure = side.condition->level();
        if (pressure == nullptr) return;
        sides.open |= 1U << side.face;
        pressures_.emplace_back(numbers_.of(side.cell), (*pressure)(side.position, 0));
        pressure_range_.include(pressures_.back().second);
      },
      lets_slide);
  pressure_range_ = grid.ranks().sum(pressure_range_);
}

Index FlowCorrection::number_beyond(Cell cell, int face) const {
  cell[face / 2] = shifted(cell[face / 2], outward(face), numbers_.cells[face / 2]);
  return numbers_.of(cell);
}

CellEquation FlowCorrection::transport_equation(const Cell& cell, const Field& velocity,
                                                double time, double diffusivity,
                                                std::uint8_t held) const {
  const Index n = numbers_.of(cell);
  const auto conductance = static_cast<float>(diffusivity);
  CellEquation equation{.ground = {static_cast<float>(1 / time), 0}};
  for (int face = 0; face < 6; ++face) {
    const bool is_joined = has(sides_[n].joined, face);
    if (!is_joined && !has(held, face)) continue;
    float inflow = 0;
    if (!velocity.empty()) {
      const Index other = is_joined ? number_beyond(cell, face) : n;
      inflow = static_cast<float>(
          -outward(face) * (velocity[3 * n + face / 2] + velocity[3 * other + face / 2]) / 2);
    }
    // Upwinding diffuses by itself.
    if (is_joined) {
      equation.sides[face] = {std::max(inflow, 0.0F),
                              std::max(conductance - std::abs(inflow) / 2, 0.0F)};
    } else {
      equation.ground += {std::max(inflow, 0.0F), 2 * conductance};
    }
  }
  return equation;
}

CellEquation FlowCorrection::darcy_equation(const Cell& cell, const Field& permeability) const {
  const Index n = numbers_.of(cell);
  const std::span<const float> w = permeability.as<float>();
  const auto stiffness = static_cast<float>(sound_square_);
  // Porous matter jumps from cell to cell, and then the tighter one decides.
  const auto between = [&](float a, float b) {
    return flow_.drag ? 2 / (1 / a + 1 / b) : (a + b) / 2;
  };
  CellEquation equation;
  for (int face = 0; face < 6; ++face) {
    if (has(sides_[n].joined, face))
      equation.sides[face].diffusion = stiffness * between(w[n], w[number_beyond(cell, face)]);
    if (has(sides_[n].open, face)) equation.ground.diffusion += 2 * stiffness * w[n];
  }
  return equation;
}

Field FlowCorrection::local_permeability() {
  const DeviceArray<double> ones = momentum_->new_vector();
  device_.run(size(), Combine{.out = ones.data(), .constant = 1});
  momentum_->solve(ones, spare_.data());
  const std::vector<double> at_nodes = spare_.read(device_, size());
  Field field = Field::stored_like(flow_.grid, 1, Precision::float32);
  parallel_for(size(), [&, w = field.as<float>()](Index node) {
    const double of_matter =
        flow_.drag ? 1 / (viscosity_ * (*flow_.drag)[cells()[node]]) : INFINITY;
    w[cells()[node]] = static_cast<float>(std::min(at_nodes[node], of_matter));
  });
  field.fill_ghosts(flow_.grid);
  return field;
}

void FlowCorrection::linearise(const Field& velocity, double time) {
  const bool is_first = !momentum_;
  if (!is_first) sweeps_ = sweeps();
  darcy_.reset();
  momentum_.emplace(
      device_, flow_.grid, flow_.periodic,
      [&](const Cell& cell) {
        const Index n = numbers_.of(cell);
        CellEquation equation =
            transport_equation(cell, velocity, time, viscosity_, sides_[n].braking);
        if (flow_.drag) equation.ground += {static_cast<float>(viscosity_ * (*flow_.drag)[n]), 0};
        return equation;
      },
      Multigrid::Cycle{.over_correction = 1.6F});
  if (is_first) {
    spare_ = momentum_->new_vector();
    std::vector<NodeSides> sides(size());
    parallel_for(size(), [&](Index node) { sides[node] = sides_[cells()[node]]; });
    sides_of_nodes_.assign(device_, sides);
  }
  const Field permeability = local_permeability();
  darcy_.emplace(
      device_, flow_.grid, flow_.periodic,
      [&](const Cell& cell) { return darcy_equation(cell, permeability); },
      Multigrid::Cycle{.over_correction = 1.9F});
  if (!flow_.drag) return;
  std::vector<double> resistances(size());
  parallel_for(size(), [&](Index node) {
    resistances[node] = 1 / (sound_square_ * permeability[cells()[node]]);
  });
  resistance_ = momentum_->new_vector();
  resistance_.write(device_, 0, resistances);
  darcy_->finest().share(resistance_.data());
}

FlowVectors FlowCorrection::new_vectors() const {
  FlowVectors vectors;
  for (int k = 0; k <= flow_.grid.dimensions; ++k) vectors.push_back(momentum_->new_vector());
  return vectors;
}

bool FlowCorrection::spread_pressure(const DeviceArray<double>& density, double pressure_unit) {
  if (!(pressure_range_.width() > 0)) return false;
  std::vector<float> held(sides_.size());
  for (const auto& [n, pressure] : pressures_)
    held[n] += static_cast<float>(pressure / pressure_unit / count_bits(sides_[n].open));
  std::vector<float> ground(size());
  device_.download(std::as_writable_bytes(std::span(ground)), darcy_->finest().matrix().ground);
  std::vector<double> inflow(size());
  parallel_for(size(), [&](Index node) { inflow[node] = ground[node] * held[cells()[node]]; });
  const DeviceArray<double> right(device_, inflow);
  darcy_->multiply(density.data(), spare_.data());
  device_.run(size(), Combine{right.data(), {{{1, right.data()}, {-1, spare_.data()}}}});
  darcy_->solve(right, spare_.data(), 2 * policy::darcy_cycles);
  device_.run(size(), Combine{density.data(), {{{1, density.data()}, {1, spare_.data()}}}});
  return true;
}

void FlowCorrection::apply(FlowVectors& vectors) {
  DeviceGraph& cells = darcy_->finest();
  Vector<double*> velocity{};
  for (int axis = 0; axis < flow_.grid.dimensions; ++axis) {
    momentum_->solve(vectors[1 + axis], spare_.data());
    std::swap(vectors[1 + axis], spare_);
    velocity[axis] = vectors[1 + axis].data();
    cells.share(velocity[axis]);
  }
  const FlowGraph graph{cells.matrix(), sides_of_nodes_.data()};
  device_.run(size(), TakeDivergence{graph,
                                     {velocity[0], velocity[1], velocity[2]},
                                     vectors[0].data(),
                                     flow_.drag ? resistance_.data() : nullptr});
  darcy_->solve(vectors[0], spare_.data(), policy::darcy_cycles);
  std::swap(vectors[0], spare_);
  cells.share(vectors[0].data());
  device_.run(size(), AddDarcyFlow{graph, vectors[0].data(), velocity});
  sweeps_ += 2;
}

}  // namespace advecta::internal
