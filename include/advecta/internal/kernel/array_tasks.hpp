// Work on plain arrays, as functions of an index. None depends on the order of the indices, so all
// devices and any number of threads give the same result.
#pragma once

#include <limits>

#include "advecta/internal/kernel/numbering.hpp"
#include "advecta/internal/kernel/sums.hpp"
#include "advecta/internal/kernel/view.hpp"

namespace advecta::internal {

/// (A x)ᵢ = (groundᵢ + lossᵢ) xᵢ + Σ weight · (xᵢ − xⱼ), over the edges from node i to nodes j.
///
/// The edges lie in the sliced ELLPACK format: the nodes of a slice have equally many, and their
/// k-th ones lie side by side.
struct GraphMatrix {
  static constexpr int slice = 32;

  struct alignas(8) Edge {
    int to = 0;
    float weight = 0;
  };

  const Index* slice_starts = nullptr;  ///< with one more after the last
  const Edge* edges = nullptr;
  const float* ground = nullptr;
  const double* loss = nullptr;  ///< null if there is none

  struct Row {
    double product;  ///< (A x)ᵢ
    double diagonal;
  };

  /// It sums differences, so that a good conductor beside a poor one costs no digits.
  ADVECTA_INLINE Row times(const double* x, Index node) const {
    const double own = x[node];
    const double to_zero = ground[node] + (loss != nullptr ? loss[node] : 0);
    Row row{to_zero * own, to_zero};
    const Index* starts = slice_starts + static_cast<std::size_t>(node) / slice;
    const auto lane = static_cast<Index>(static_cast<std::size_t>(node) % slice);
    for (Index n = starts[0] + lane, end = starts[1]; n < end; n += slice) {
      const Edge edge = edges[n];
      row.product += edge.weight * (own - x[edge.to]);
      row.diagonal += edge.weight;
    }
    return row;
  }
};

/// A Gauss–Seidel update of nodes that share no edge. A node that touches nothing keeps its value.
struct Relax {
  GraphMatrix matrix;
  const double* right;
  double* x;
  Index first;

  ADVECTA_INLINE void operator()(Index n) const {
    const Index node = first + n;
    const GraphMatrix::Row row = matrix.times(x, node);
    if (row.diagonal > 0) x[node] += (right[node] - row.product) / row.diagonal;
  }
};

/// out = A x, or with a right side, what that has more.
struct Multiply {
  GraphMatrix matrix;
  const double* x;
  double* out;
  const double* right = nullptr;

  ADVECTA_INLINE void put(Index n, double product) const {
    out[n] = right != nullptr ? right[n] - product : product;
  }
  ADVECTA_INLINE void operator()(Index n) const { put(n, matrix.times(x, n).product); }
};

/// Lists of nodes in rising order, one after the other.
struct Groups {
  const int* starts = nullptr;  ///< with one more after the last
  const int* members = nullptr;
};

/// Gives a coarse node the sum of its members before `end`, and a correction of zero.
struct Restrict {
  const double* values;
  Index end;
  Groups groups;
  double* coarse_right;
  double* coarse_x;

  ADVECTA_INLINE void operator()(Index n) const {
    double sum = 0;
    ADVECTA_KEEP_LOOP
    for (int m = groups.starts[n]; m < groups.starts[n + 1] && groups.members[m] < end; ++m)
      sum += values[groups.members[m]];
    coarse_right[n] = sum;
    coarse_x[n] = 0;
  }
};

/// Adds the value of a node's group. Some nodes have none, and the number −1.
struct Prolong {
  const int* group_of;
  const double* of_groups;
  double* x;

  ADVECTA_INLINE void operator()(Index n) const {
    if (group_of[n] >= 0) x[n] += of_groups[group_of[n]];
  }
};

struct DenseProduct {
  const double* rows;
  const double* x;
  Index width;
  double* out;

  ADVECTA_INLINE void operator()(Index n) const {
    double sum = 0;
    for (Index k = 0; k < width; ++k) sum += rows[n * width + k] * x[k];
    out[n] = sum;
  }
};

/// An array of either precision, or none.
template <class Single, class Double>
struct EitherArray {
  Single* single = nullptr;
  Double* twice = nullptr;

  EitherArray() = default;
  EitherArray(Single* values) : single(values) {}
  EitherArray(Double* values) : twice(values) {}
  template <class OtherSingle, class OtherDouble>
  EitherArray(EitherArray<OtherSingle, OtherDouble> other)
      : single(other.single), twice(other.twice) {}

  ADVECTA_INLINE bool exists() const { return single != nullptr || twice != nullptr; }
  /// Calls `use` with the pointer that it has.
  template <class Use>
  ADVECTA_INLINE auto visit(Use use) const {
    return single != nullptr ? use(single) : use(twice);
  }
  ADVECTA_INLINE double operator[](Index n) const {
    return single != nullptr ? single[n] : twice[n];
  }
  ADVECTA_INLINE void set(Index n, double value) const {
    if (single != nullptr) {
      single[n] = static_cast<float>(value);
    } else {
      twice[n] = value;
    }
  }
};
using AnyArray = EitherArray<float, double>;
using AnyConstArray = EitherArray<const float, const double>;

/// From the cells to the nodes.
struct Collect {
  const int* places;
  AnyArray from;
  double* to;
  double factor = 1;

  ADVECTA_INLINE void operator()(Index n) const { to[n] = factor * from[places[n]]; }
};

/// The other way. No cell gets less than `least`.
struct Scatter {
  const int* places;
  const double* from;
  AnyArray to;
  double least = -std::numeric_limits<double>::infinity();

  ADVECTA_INLINE void operator()(Index n) const {
    to.set(places[n], from[n] < least ? least : from[n]);
  }
};

/// The sides of a cell, as bits that are numbered like the faces of the box. Its node's edges are
/// those of its joined sides, in their order.
struct NodeSides {
  std::uint8_t joined = 0;
  std::uint8_t open = 0;  ///< fluid passes them freely
};

/// The finest graph of a flow. Its weights are what Darcy's law lets through each side.
struct FlowGraph {
  GraphMatrix matrix;
  const NodeSides* sides;

  /// Calls `visit(axis, sign, edge)` for each side that fluid can pass. The edge of an open one
  /// leads to −1.
  template <class Visit>
  ADVECTA_INLINE void for_passages(Index node, Visit visit) const {
    const auto [joined, open] = sides[node];
    Index edge = matrix.slice_starts[node / GraphMatrix::slice] + node % GraphMatrix::slice;
    for (int face = 0; face < 6; ++face) {
      if ((joined >> face) % 2 == 1) {
        visit(face / 2, outward(face), matrix.edges[edge]);
        edge += GraphMatrix::slice;
      } else if ((open >> face) % 2 == 1) {
        visit(face / 2, outward(face),
              GraphMatrix::Edge{-1, matrix.ground[node] / static_cast<float>(count_bits(open))});
      }
    }
  }
};

/// gain ← gain − ∇·velocity
struct TakeDivergence {
  FlowGraph graph;
  Vector<const double*> velocity;
  double* gain;
  /// In porous matter, one over each cell's conductance. A side then passes the mean of the forces
  /// that drive its two cells, and not of their velocities.
  const double* resistance = nullptr;

  ADVECTA_INLINE void operator()(Index n) const {
    double outflow = 0;
    graph.for_passages(n, [&](int axis, int sign, GraphMatrix::Edge edge) {
      const auto passed = [&](Index node) {
        return velocity[axis][node] *
               (resistance != nullptr && edge.to >= 0 ? edge.weight * resistance[node] : 1);
      };
      outflow += sign * (passed(n) + passed(edge.to < 0 ? n : edge.to)) / 2;
    });
    gain[n] -= outflow;
  }
};

/// Adds the flow that a density drives, as the mean over a cell's two sides.
struct AddDarcyFlow {
  FlowGraph graph;
  const double* density;
  Vector<double*> velocity;

  ADVECTA_INLINE void operator()(Index n) const {
    graph.for_passages(n, [&](int axis, int sign, GraphMatrix::Edge edge) {
      const double fall = density[n] - (edge.to < 0 ? 0 : density[edge.to]);
      velocity[axis][n] += sign * edge.weight * fall / 2;
    });
  }
};

inline constexpr int most_vectors = 8;

/// out = constant + Σ factor · vector, over the terms before the first null one. One of them may be
/// `out`.
struct Combine {
  struct Term {
    double factor = 0;
    AnyConstArray vector;
  };

  AnyArray out;
  std::array<Term, most_vectors> terms{};
  double constant = 0;

  ADVECTA_INLINE void operator()(Index n) const {
    double sum = constant;
    for (int k = 0; k < most_vectors && terms[k].vector.exists(); ++k)
      sum += terms[k].factor * terms[k].vector[n];
    out.set(n, sum);
  }
};

/// Takes a sample into a running mean and variance (West, 1979). `share` is its part of all weights
/// so far.
struct Average {
  AnyConstArray sample;
  AnyArray mean;
  AnyArray variance;
  double share;

  ADVECTA_INLINE void operator()(Index n) const {
    const double difference = sample[n] - mean[n];
    mean.set(n, mean[n] + share * difference);
    variance.set(n, (1 - share) * (variance[n] + share * difference * difference));
  }
};

/// The terms of a vector's sums and extremes. A NaN shows in the sums.
struct Extent {
  struct Sum {
    double total = 0;
    double squares = 0;
    double least = std::numeric_limits<double>::infinity();
    double most = -std::numeric_limits<double>::infinity();

    ADVECTA_INLINE friend Sum operator+(const Sum& a, const Sum& b) {
      return {a.total + b.total, a.squares + b.squares, b.least < a.least ? b.least : a.least,
              b.most > a.most ? b.most : a.most};
    }

    double largest() const { return most > -least ? most : -least; }
  };

  AnyConstArray vector;

  ADVECTA_INLINE Sum operator()(Index n) const {
    const double x = vector[n];
    return {x, x * x, x, x};
  }
};

/// The terms of the inner products of one vector with the others that are not null.
struct InnerProducts {
  using Sum = Sums<most_vectors>;

  AnyConstArray vector;
  std::array<AnyConstArray, most_vectors> others{};

  ADVECTA_INLINE Sum operator()(Index n) const {
    Sum terms{};
    for (int k = 0; k < most_vectors; ++k)
      terms[k] = others[k].exists() ? vector[n] * others[k][n] : 0;
    return terms;
  }
};

}  // namespace advecta::internal
