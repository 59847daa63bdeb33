// Programs in a device's memory, with the curves that they look up.
#pragma once

#include <list>
#include <map>

#include "advecta/internal/kernel/array_device.hpp"

namespace advecta::internal {

class DeviceCode {
 public:
  /// The copy lives as long as this does. All calls must have the same device.
  Code copy_of(ArrayDevice& device, std::vector<Instruction> code) {
    for (Instruction& step : code) {
      if (step.type != Instruction::Type::lookup) continue;
      DeviceArray<double>& curve = curves_[step.curve.numbers];
      if (curve.data() == nullptr)
        curve.assign(device, std::span(step.curve.numbers, Index{2} * step.curve.points));
      step.curve.numbers = curve.data();
    }
    return {programs_.emplace_back(device, code).data(), static_cast<int>(code.size())};
  }

 private:
  std::list<DeviceArray<Instruction>> programs_;
  std::map<const double*, DeviceArray<double>> curves_;  ///< by the host's numbers
};

}  // namespace advecta::internal
