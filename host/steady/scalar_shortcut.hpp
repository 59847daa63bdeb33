// What the shortcuts of scalars have in common.
#pragma once

#include "steady/rounds.hpp"
#include "steady/shortcut.hpp"

namespace advecta::internal {

class ScalarShortcut : public Shortcut {
 public:
  Work work() final { return {rounds_.passes(), rounds_.sweeps()}; }
  Rounds* scalar_rounds() final { return &rounds_; }

 protected:
  /// `values` are those of each scalar, less its background.
  ScalarShortcut(Rounds rounds, std::span<const Field> values) : rounds_(std::move(rounds)) {
    for (int k = 0; k < rounds_.count(); ++k)
      rounds_[k].write(kept_.emplace_back(rounds_[k].new_vector()), rounds_[k].at_nodes(values[k]));
  }

  Rounds& rounds() { return rounds_; }

  /// Copies the present values to those that are kept.
  void keep() {
    for (int k = 0; k < rounds_.count(); ++k)
      rounds_[k].collect(rounds_[k].arrays().value, kept_[k]);
  }
  const std::vector<Unknown::Vector>& kept() const { return kept_; }

  void give_up(std::string reason) {
    rounds_.move_to(kept_, true);
    end(State::given_up, std::move(reason));
  }

 private:
  Rounds rounds_;
  std::vector<Unknown::Vector> kept_;  ///< the last values that could be trusted
};

}  // namespace advecta::internal
