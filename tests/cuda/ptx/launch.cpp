// The calls by which nvcc's host code registers and launches its kernels. They lead to the
// interpreter, and the stand-in runtime does the rest.
//
// ADVECTA_PTX names another folder of PTX files. ADVECTA_PTX_LOG names a file, to which the name of
// each kernel is appended when it first runs.
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <fstream>
#include <numeric>

#include "cuda/stand_in/runtime.hpp"
#include "cuda_backend.hpp"
#include "function.hpp"

namespace ptx {
namespace {

constexpr int fault_exit_code = 70;

const Module& module_with(const std::string& kernel) {
  static const std::list<Module> modules = [] {
    const char* folder = std::getenv("ADVECTA_PTX");
    std::list<Module> all;
    for (const auto& file :
         std::filesystem::directory_iterator(folder != nullptr ? folder : ADVECTA_PTX_FOLDER)) {
      if (file.path().extension() == ".ptx") all.emplace_back(file.path());
    }
    return all;
  }();
  for (const Module& module : modules) {
    if (module.has_kernel(kernel)) return module;
  }
  throw std::runtime_error("no PTX file has the kernel " + kernel);
}

class Kernel {
 public:
  using Arguments = std::vector<std::vector<std::byte>>;

  explicit Kernel(const std::string& name)
      : name_(name), function_(module_with(name), name, memory_) {
    for (const Variable& parameter : function_.parameters()) {
      memory_.add_private(arguments_.emplace_back(parameter.bytes));
      function_[parameter.name].fill(std::bit_cast<Bits>(arguments_.back().data()));
    }
    if (const char* log = std::getenv("ADVECTA_PTX_LOG"))
      std::ofstream(log, std::ios::app) << name + "\n";
  }

  Arguments copy(void** values) const {
    Arguments copies = arguments_;
    for (std::vector<std::byte>& bytes : copies) std::memcpy(bytes.data(), *values++, bytes.size());
    return copies;
  }

  /// A fault ends the program, since it may come to light in a destructor.
  void run(dim3 grid, dim3 block, const Arguments& arguments) {
    for (std::size_t i = 0; i < arguments.size(); ++i)
      std::ranges::copy(arguments[i], arguments_[i].begin());
    set("%nctaid", [&](int) { return grid; });
    std::iota(function_["%laneid"].begin(), function_["%laneid"].end(), Bits{0});
    set("%ntid", [&](int) { return block; });
    try {
      for (unsigned n = 0; n < grid.x * grid.y * grid.z; ++n) run_block(unflatten(n, grid), block);
    } catch (const std::exception& error) {
      std::fprintf(stderr, "PTX fault in %s: %s\n", name_.c_str(), error.what());
      std::_Exit(fault_exit_code);
    }
  }

 private:
  static dim3 unflatten(unsigned n, dim3 shape) {
    return {n % shape.x, n / shape.x % shape.y, n / shape.x / shape.y};
  }

  template <class OfLane>
  void set(const std::string& name, OfLane of_lane) {
    for (const auto& [axis, member] :
         {std::pair(".x", &dim3::x), {".y", &dim3::y}, {".z", &dim3::z}}) {
      Lanes& lanes = function_[name + axis];
      for (int lane = 0; lane < lane_count; ++lane) lanes[lane] = of_lane(lane).*member;
    }
  }

  void run_block(dim3 index, dim3 block) {
    set("%ctaid", [&](int) { return index; });
    const unsigned threads = block.x * block.y * block.z;
    for (unsigned first = 0; first < threads; first += lane_count) {
      set("%tid", [&](int lane) { return unflatten(first + lane, block); });
      function_.run(threads - first >= lane_count ? ~Mask{0} : (Mask{1} << (threads - first)) - 1);
      stand_in::controls().sectors += memory_.end_warp();
    }
  }

  std::string name_;
  Memory memory_;
  Function function_;
  Arguments arguments_;
};

/// By the address of the host's stub.
std::map<const void*, std::string>& kernel_names() {
  static std::map<const void*, std::string> names;
  return names;
}

}  // namespace
}  // namespace ptx

const char* advecta::internal::cuda::backend_name() {
  return "cuda-interpreted";
}

cudaError_t cudaLaunchKernelExC(const cudaLaunchConfig_t* config, const void* stub, void** values) {
  static std::map<const void*, ptx::Kernel> kernels;
  const auto held = stand_in::lock();
  ptx::Kernel& kernel = kernels.try_emplace(stub, ptx::kernel_names().at(stub)).first->second;
  return stand_in::queue_grid(
      *config, [&kernel, grid = config->gridDim, block = config->blockDim,
                arguments = kernel.copy(values)] { kernel.run(grid, block, arguments); });
}

cudaError_t cudaGetSymbolAddress(void** address, const void* symbol) {
  for (const auto& [name, bytes] : ptx::variables()) {
    if (bytes.data() != symbol) continue;
    stand_in::add_constant(symbol, bytes.size());
    *address = const_cast<void*>(symbol);
    return cudaSuccess;
  }
  return stand_in::fail(cudaErrorInvalidSymbol);
}

extern "C" {

void** __cudaRegisterFatBinary(void* /*binary*/) {
  static void* handle = nullptr;
  return &handle;
}
void __cudaRegisterFatBinaryEnd(void** /*handle*/) {}
void __cudaUnregisterFatBinary(void** /*handle*/) {}

void __cudaRegisterVar(void** /*handle*/, const std::byte* on_host, const char* /*on_device*/,
                       const char* name, int /*is_external*/, std::size_t bytes) {
  ptx::variables()[name] = {on_host, bytes};
}

void __cudaRegisterFunction(void** /*handle*/, const char* stub, const char* /*device_function*/,
                            const char* name) {
  ptx::kernel_names()[stub] = name;
}

// The stubs refer to these, which serve only the syntax <<<…>>>.
void __cudaPopCallConfiguration() {
  std::abort();
}
void __cudaGetKernel() {
  std::abort();
}
void __cudaLaunchKernel() {
  std::abort();
}
cudaError_t cudaLaunchKernel(const void* /*stub*/, dim3 /*grid*/, dim3 /*block*/, void** /*values*/,
                             size_t /*shared*/, cudaStream_t /*stream*/) {
  std::abort();
}
}
