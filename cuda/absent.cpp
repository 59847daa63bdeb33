// Takes the place of the CUDA back end in a build without the toolkit.
#include <stdexcept>

#include "cuda_backend.hpp"

namespace advecta::internal::cuda {

Survey survey() {
  Survey result;
  result.why_none = "this program was built without the CUDA toolkit";
  return result;
}

Index open_gpu(int /*ordinal*/) {
  throw std::logic_error(survey().why_none);
}

const char* backend_name() {
  return "cuda";
}

template <class Real>
std::unique_ptr<Device<Real>> make_device(int /*ordinal*/) {
  throw std::logic_error(survey().why_none);
}

template std::unique_ptr<Device<float>> make_device(int);
template std::unique_ptr<Device<double>> make_device(int);

}  // namespace advecta::internal::cuda
