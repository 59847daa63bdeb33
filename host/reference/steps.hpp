// The collisions and the streaming of the oracle.
#pragma once

#include "reference/cells.hpp"
#include "reference/cumulants.hpp"
#include "reference/link_form.hpp"

namespace advecta::internal::reference {

class Steps : protected Cells {
 protected:
  explicit Steps(const Problem& problem) : Cells(problem) {}

  void collide_in_link_form(int part) {
    State& state = states_[part];
    const std::optional<Buoyancy>& buoyancy = states_.front().part.buoyancy;
    const bool in_flow = state.part.carrier == Carrier::flow;
    for (Index n = 0; n < count_; ++n) {
      if (lacks(state, n)) continue;
      const CellValues flow = in_flow ? flow_arrived_[n] : CellValues{};
      const CellValues in =
          in_flow ? weights_from_flow(state, n, flow, false) : arrived(state, n).weights;
      const CellValues out = in_flow
                                 ? weights_from_flow(state, n, states_.front().f[n], true)
                                 : stored_weights(*state.next, *state.part.scheme.model,
                                                  cell_at(cells_, n), state.now.next_gain, true);
      const Weighted cell{state.f[n], with_capacity(state, n, in, flow)};
      const CellValues weights = with_capacity(state, n, out, flow);
      if (pass_) {
        state.settling.source[n] = source_in(state, n);
        state.f[n] = state.part.scheme.model->is_still()
                         ? settle_still(state.part, n, *pass_, state.settling)
                         : settle(state.part, *state.next, n, cell, weights, state.bounds, *pass_,
                                  state.settling);
        continue;
      }
      const Sample<double> here = sample_of(state, n, cell);
      if (buoyancy && buoyancy->part == part) buoyant_[n] = here.value;
      const double made = source_in(state, n) / here.capacity - state.part.decay * here.value;
      state.f[n] = state.part.scheme.model->is_still()
                       ? CellValues{cell.h[0] + made}
                       : collide_on_links(state.part, *state.next, n, cell, weights, made,
                                          state.present_bounds(),
                                          eddy_theta(state.part, cell.weights, weights));
    }
    state.last = state.next;
  }

  void apply_exchanges(State& state) const {
    const auto carried = [&](int donor) {
      const auto& [cell, i] = state.links.donors[donor];
      return Carried{state.donors[donor], leaving(state, cell)[i]};
    };
    state.gains.clear();
    for (const Links::Exchange& link : state.links.exchanges) {
      Weighted cell = arrived(state, link.slot.cell);
      if (state.part.form.follows_flux())
        cell.weights = with_capacity(state, link.slot.cell, cell.weights, {});
      state.gains.push_back(exchange(link, carried(link.outgoing), carried(link.source),
                                     state.donors[link.behind], state.present_bounds(), cell));
      state.f[link.slot.cell] = cell.h;
    }
  }

  void collide(int part) {
    State& state = states_[part];
    const Scheme& scheme = state.part.scheme;
    const Model& model = *scheme.model;
    const std::optional<Buoyancy>& buoyancy = states_.front().part.buoyancy;
    for (Index n = 0; n < count_; ++n) {
      if (grid_.is_solid(n)) continue;
      CellValues m = times(model.matrix, state.f[n]);
      const Sample<double> here = sample(state, n);

      // The equilibrium before and after the step's source or force.
      CellValues before;
      CellValues after;
      if (state.part.is_flow()) {
        const double mass = inertia(state.part, m[0]);
        Vector<double> u_before{};
        Vector<double> u_after{};
        for (int a = 0; a < model.dimensions; ++a) {
          u_before[a] = m[1 + a] / mass;
          u_after[a] = u_before[a] + push(state.part, n)[a];
          momentum_[n][a] = mass * here.velocity[a];
        }
        if (scheme.by_cumulants) {
          state.f[n] = collide_cumulants(state.part, state.f[n], push(state.part, n));
          continue;
        }
        before = scheme.equilibrium_moments(mass, u_before);
        after = scheme.equilibrium_moments(mass, u_after);
        const CellValues of_pressure = scheme.equilibrium_moments(m[0] - mass + 1, {});
        const CellValues of_unit = scheme.equilibrium_moments(1, {});
        for (int k = 0; k < model.size; ++k) {
          before[k] += of_pressure[k] - of_unit[k];
          after[k] += of_pressure[k] - of_unit[k];
        }
      } else {
        const double made = source_in(state, n) - state.part.decay * here.value;
        before = scheme.equilibrium_moments(m[0], carrying_velocity(state, n));
        after = scheme.equilibrium_moments(m[0] + made, carrying_velocity(state, n));
        if (buoyancy && buoyancy->part == part) buoyant_[n] = here.value;
      }

      for (int k = 0; k < model.size; ++k) {
        m[k] += scheme.rate(k) * (before[k] - m[k]) + (after[k] - before[k]);
      }
      state.f[n] = times(model.inverse, m);
    }
  }

  void stream(State& state) const {
    const Model& model = *state.part.scheme.model;
    std::vector<CellValues> next(count_);
    for (Index n = 0; n < count_; ++n) {
      for (int i = 0; i < model.size; ++i)
        next[neighbour(n, model.velocities[i])][i] = state.f[n][i];
    }

    const CellValues rest = at_rest(state.part);
    state.donors.clear();
    for (const auto& [cell, i] : state.links.donors)
      state.donors.push_back(state.f[cell][i] - rest[i]);
    for (const Links::Link& link : state.links.links) {
      const auto& [cell, i] = link.slot;
      next[cell][i] = rest[i] + state.links.incoming(link, state.donors);
    }
    state.f = std::move(next);
    apply_exchanges(state);
  }
};

}  // namespace advecta::internal::reference
