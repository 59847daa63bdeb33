// Which kernel updates a set of populations.
#pragma once

#include <algorithm>

#include "advecta/internal/lattice/models.hpp"

namespace advecta::internal {

enum class Operator {
  moments,     ///< any rates
  two_rates,   ///< one for the even moments and one for the odd, which takes less work
  cell_rates,  ///< two rates that a medium gives each cell and axis
  cumulants,
  settling,  ///< the rates of a medium, in a step of which only the steady state counts
};

/// Where the weights of the links come from.
enum class Weighting {
  none,      ///< the plain form: the equilibrium at the velocity of each cell's centre
  steady,    ///< the arrays of a medium, if they are those of the last step
  changing,  ///< any such arrays
  flow,      ///< they are the populations of the flow
  still,     ///< there are no links, and one kernel serves all such scalars
};

/// How much a kernel of the plain form does besides relaxing.
enum class Drive {
  none,     ///< it touches nothing but the populations
  coupled,  ///< it reads a velocity, or writes what another part reads
  full,     ///< it also adds a source, decay or a force
};

struct KernelSpec {
  int model = 0;  ///< position in `Models`
  Operator collision = Operator::moments;
  Weighting weighting = Weighting::none;
  Drive drive = Drive::full;

  ADVECTA_INLINE constexpr bool is_on_links() const { return weighting != Weighting::none; }
  bool operator==(const KernelSpec&) const = default;
};

template <KernelSpec spec>
using ModelOf = std::tuple_element_t<spec.model, Models>;

/// The kernel that does the work of `spec`, on a device that has none of a special form that would
/// gain less than a tenth there. docs/performance.md has those gains.
using KernelChoice = KernelSpec (*)(KernelSpec spec);

struct ModelTraits {
  bool is_flow = false;
  bool has_diagonals = false;
  bool has_cumulants = false;
  bool suits_a_flow = false;
};

constexpr ModelTraits traits_of(const KernelSpec& spec) {
  return tabulate_models([]<class Model>(Model) {
    return ModelTraits{Model::kind == Kind::flow, Model::Lattice::size > 7, has_cumulants<Model>,
                       shares_a_flows_lattice<Model>};
  })[spec.model];
}

/// Whether a model can have this kernel at all.
constexpr bool makes_sense(const KernelSpec& spec) {
  const ModelTraits traits = traits_of(spec);
  if (spec.collision == Operator::cumulants) return traits.has_cumulants && !spec.is_on_links();
  if (traits.is_flow) return spec.collision == Operator::moments && !spec.is_on_links();
  if (spec.collision == Operator::settling)
    return !traits.has_diagonals && spec.is_on_links() && spec.weighting != Weighting::flow;
  if (spec.collision == Operator::cell_rates && !spec.is_on_links()) return false;
  return spec.weighting != Weighting::flow || traits.suits_a_flow;
}

struct KernelList {
  std::array<KernelSpec, 96> specs{};
  int count = 0;
};

/// The kernels of one form that a device compiles.
constexpr KernelList list_kernels(KernelChoice choose, bool on_links) {
  KernelList list;
  for (int n = 0; n < int{std::tuple_size_v<Models>} * 5 * 4 * 3; ++n) {
    const KernelSpec spec{n / 60, Operator{n / 12 % 5}, Weighting{n / 3 % 4}, Drive{n % 3}};
    if (spec.is_on_links() == on_links && makes_sense(spec) && choose(spec) == spec)
      list.specs[list.count++] = spec;
  }
  return list;
}

template <const KernelList& list, class Table, int... n>
auto find_in_list(const KernelSpec& spec, std::integer_sequence<int, n...> /*all*/) {
  static const std::array kernels{Table::template kernel<list.specs[n]>()...};
  return kernels.at(std::ranges::find(list.specs, spec) - list.specs.begin());
}

/// `Table::kernel<spec>()`, for a spec that is in the list.
template <const KernelList& list, class Table>
auto find_in_list(const KernelSpec& spec) {
  return find_in_list<list, Table>(spec, std::make_integer_sequence<int, list.count>{});
}

}  // namespace advecta::internal
