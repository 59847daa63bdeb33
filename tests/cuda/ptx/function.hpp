// A PTX function that is ready to run, a warp at a time.
#pragma once

#include <list>
#include <map>
#include <memory>

#include "instructions.hpp"

namespace ptx {

/// The host's copies of the variables that the kernels' files declare, by name.
std::map<std::string, std::span<const std::byte>>& variables();

class Function {
 public:
  /// The module and the memory must outlive it.
  Function(const Module& module, const std::string& name, Memory& memory);

  const std::vector<Variable>& parameters() const { return parameters_; }
  /// The register of a special name such as %tid.x, or the one with the address of a parameter.
  Lanes& operator[](const std::string& name) { return warp_.registers[register_of(name)]; }

  /// Threads that part at a branch take turns, the earliest instruction first, until they meet.
  void run(Mask lanes);

 private:
  struct Instruction {
    std::string text;
    int guard = -1;
    bool is_negated = false;
    Action action;  ///< empty for a jump
    std::size_t target = 0;
  };

  void add(const Statement& statement);
  void declare(const Variable& variable);
  Action call(const Statement& statement);
  int register_of(const std::string& name);
  int new_register(const std::string& name, Bits first, Bits stride = 0);
  Bits new_private(std::size_t bytes);
  Mask guarded(const Instruction& instruction, Mask lanes) const;

  const Module& module_;
  Warp warp_;
  std::vector<Variable> parameters_;
  std::vector<Instruction> instructions_;
  std::map<std::string, int> registers_;
  std::map<std::string, std::size_t> labels_;
  std::list<std::vector<std::max_align_t>> private_;
  std::map<std::string, std::unique_ptr<Function>> callees_;
};

}  // namespace ptx
