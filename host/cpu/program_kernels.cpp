// The kernel for formulas. Like kernels.cpp, this is compiled once for each instruction set.
#include "cpu/strip_programs.hpp"

namespace advecta::internal::cpu {
namespace {

constexpr Simd program_simd = Simd::ADVECTA_KERNEL_SIMD;

template <class Real>
#ifdef ADVECTA_KERNEL_TARGET
[[gnu::target(ADVECTA_KERNEL_TARGET)]]
#endif
[[gnu::flatten]] void
program_kernel(const Stage<Real>& stage, std::span<const Strip<Real>> strips) {
  StripPrograms<Real, vector_bytes(program_simd)>(stage, strips).run_all();
}

}  // namespace

template <Simd simd, class Real>
ProgramKernel<Real> find_program_kernel() {
  return program_kernel<Real>;
}

template ProgramKernel<float> find_program_kernel<program_simd, float>();
template ProgramKernel<double> find_program_kernel<program_simd, double>();

}  // namespace advecta::internal::cpu
