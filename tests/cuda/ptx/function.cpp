#include "function.hpp"

#include <algorithm>
#include <cstring>
#include <stdexcept>

namespace ptx {
namespace {

bool is_instruction(const Statement& statement) {
  static const std::vector<std::string> directives{"reg", "local", "param", "pragma"};
  return !statement.words.empty() && std::ranges::count(directives, statement.words[0]) == 0;
}

/// 0f and 0d come before the bits of a float and of a double.
Bits parse_number(const std::string& text) {
  if (text.starts_with("0f") || text.starts_with("0d"))
    return std::stoull(text.substr(2), nullptr, 16);
  return std::stoull(text, nullptr, 0);
}

}  // namespace

std::map<std::string, std::span<const std::byte>>& variables() {
  static std::map<std::string, std::span<const std::byte>> instance;
  return instance;
}

Function::Function(const Module& module, const std::string& name, Memory& memory)
    : module_(module), warp_{{}, 0, &memory} {
  const FunctionText text = module.function(name);
  parameters_ = text.parameters;
  for (const Variable& parameter : parameters_) new_register(parameter.name, 0);
  std::size_t count = 0;
  for (const Statement& statement : text.body) {
    for (const std::string& label : statement.labels) labels_[label] = count;
    count += is_instruction(statement) ? 1 : 0;
  }
  labels_["ret"] = count;
  for (const Statement& statement : text.body) {
    if (is_instruction(statement)) {
      add(statement);
    } else if (statement.has("local") || statement.has("param")) {
      declare(parse_variable(statement.text));
    } else if (statement.has("reg") && statement.text.find('<') == std::string::npos) {
      for (const std::vector<std::string>& names : statement.operands)
        new_register(names.back(), 0);
    }
  }
}

/// An instruction that the interpreter lacks is a fault only if a thread reaches it.
void Function::add(const Statement& statement) {
  Instruction instruction{statement.text};
  if (!statement.guard.empty()) {
    instruction.is_negated = statement.guard[0] == '!';
    instruction.guard = register_of(statement.guard.substr(instruction.is_negated ? 1 : 0));
  }
  const std::string& name = statement.words[0];
  try {
    if (name == "bra" || name == "ret") {
      instruction.target = labels_.at(name == "ret" ? name : statement.operands.at(0).at(0));
    } else if (name == "call") {
      instruction.action = call(statement);
    } else {
      Operands operands;
      for (const std::vector<std::string>& list : statement.operands) {
        operands.emplace_back();
        for (const std::string& item : list) operands.back().push_back(register_of(item));
      }
      instruction.action = action_of(statement, operands);
    }
  } catch (const std::exception& error) {
    instruction.action = [why = std::string(error.what())](Warp&) {
      throw std::runtime_error(why);
    };
  }
  instructions_.push_back(std::move(instruction));
}

void Function::declare(const Variable& variable) {
  const std::size_t stride = (variable.bytes + 15) / 16 * 16;
  new_register(variable.name, new_private(lane_count * stride), stride);
}

/// The callee works on the caller's variables.
Action Function::call(const Statement& statement) {
  std::vector<int> arguments;
  std::string name;
  for (const std::vector<std::string>& list : statement.operands) {
    for (const std::string& item : list) {
      registers_.contains(item) ? arguments.push_back(register_of(item)) : void(name = item);
    }
  }
  return [this, name, arguments](Warp& warp) {
    std::unique_ptr<Function>& callee = callees_[name];
    if (!callee) callee = std::make_unique<Function>(module_, name, *warp.memory);
    for (std::size_t i = 0; i < arguments.size(); ++i)
      (*callee)[callee->parameters_.at(i).name] = warp.registers[arguments[i]];
    callee->run(warp.active);
  };
}

int Function::register_of(const std::string& name) {
  if (const auto found = registers_.find(name); found != registers_.end()) return found->second;
  if (name[0] == '%' || name == "_") return new_register(name, ~Bits{0});
  if (name[0] == '-' || std::isdigit(name[0]) != 0) return new_register(name, parse_number(name));
  const std::vector<unsigned char> table = module_.table(name);
  if (table.empty()) {
    warp_.memory->add_private(variables().at(name));
    return new_register(name, std::bit_cast<Bits>(variables().at(name).data()));
  }
  const Bits address = new_private(table.size());
  std::memcpy(std::bit_cast<void*>(address), table.data(), table.size());
  return new_register(name, address);
}

int Function::new_register(const std::string& name, Bits first, Bits stride) {
  Lanes& lanes = warp_.registers.emplace_back();
  for (int lane = 0; lane < lane_count; ++lane) lanes[lane] = first + lane * stride;
  return registers_[name] = static_cast<int>(warp_.registers.size()) - 1;
}

Bits Function::new_private(std::size_t bytes) {
  const std::span room(private_.emplace_back(bytes / sizeof(std::max_align_t) + 1));
  warp_.memory->add_private(std::as_bytes(room).first(bytes));
  return std::bit_cast<Bits>(room.data());
}

Mask Function::guarded(const Instruction& instruction, Mask lanes) const {
  if (instruction.guard < 0) return lanes;
  Mask holds = 0;
  for_lanes(lanes, [&](int l) {
    holds |= static_cast<Mask>(warp_.registers[instruction.guard][l] % 2) << l;
  });
  return instruction.is_negated ? lanes & ~holds : holds;
}

void Function::run(Mask lanes) {
  constexpr std::size_t most_jumps = 10'000'000;
  std::map<std::size_t, Mask> waiting{{0, lanes}, {instructions_.size(), 0}};
  for (std::size_t jumps = 0; waiting.size() > 1; ++jumps) {
    if (jumps == most_jumps) throw std::runtime_error("a loop does not end");
    auto [next, mask] = std::pair<std::size_t, Mask>(*waiting.begin());
    const std::size_t meeting = waiting.erase(waiting.begin())->first;
    for (bool has_jumped = false; next < meeting && !has_jumped; ++next) {
      const Instruction& instruction = instructions_[next];
      warp_.active = guarded(instruction, mask);
      if (warp_.active == 0) continue;
      if (!instruction.action) {
        waiting[instruction.target] |= warp_.active;
        mask &= ~warp_.active;
        has_jumped = true;
        continue;
      }
      try {
        instruction.action(warp_);
      } catch (const std::exception& error) {
        throw std::runtime_error(error.what() + (", at:" + instruction.text));
      }
    }
    if (mask != 0) waiting[next] |= mask;
  }
}

}  // namespace ptx
