// Shows that nvcc can compile the evaluation of a formula; compiler_output_test.py reads the PTX.
#include "advecta/internal/kernel/program.hpp"

__global__ void formula_kernel(const advecta::internal::Instruction* program, int length,
                               double* values) {
  std::array<double, 16> stack;
  double* own = values + 4 * threadIdx.x;
  own[0] = evaluate(program, length, own, stack.data());
}
