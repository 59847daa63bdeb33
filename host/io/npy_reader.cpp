#include <fcntl.h>
#include <fmt/format.h>
#include <fmt/ranges.h>
#include <sys/mman.h>
#include <unistd.h>

#include <utility>

#include "io/array_image.hpp"
#include "io/words.hpp"

namespace advecta::internal {
namespace {

/// In numpy's usual order a plane is spread over the whole file, so the system pages it in.
std::shared_ptr<const char> map_file(const std::filesystem::path& file, std::size_t bytes) {
  const int descriptor = open(file.c_str(), O_RDONLY | O_CLOEXEC);
  void* pages = mmap(nullptr, bytes, PROT_READ, MAP_PRIVATE, descriptor, 0);
  close(descriptor);
  if (pages == MAP_FAILED) throw std::bad_alloc();
  return {static_cast<const char*>(pages), [=](const char*) { munmap(pages, bytes); }};
}

/// What follows a key in the header, which is a dictionary of Python's.
std::string_view value_in(std::string_view header, const std::string& key) {
  const std::size_t at = header.find("'" + key + "':");
  if (at == header.npos) throw InputError("it is damaged: its header has no " + key);
  return header.substr(at + key.size() + 3);
}

void read_type(std::string_view code, StridedArray& array) {
  const std::size_t kind = code.size() == 3 ? std::string_view("buif").find(code[1]) : code.npos;
  const std::optional<VoxelType> type =
      kind == code.npos
          ? std::nullopt
          : find_voxel_type(fmt::format("{}{}", std::array{"uint", "uint", "int", "float"}[kind],
                                        8 * (code[2] - '0')));
  if (!type)
    throw InputError("its type is " + in_quotes(code) +
                     "; save it as integers, float32 or float64");
  array.type = *type;
  array.big_endian = code[0] == '>';
}

}  // namespace

Image image_of_array(const StridedArray& array, bool is_vector) {
  const Index axes = std::ssize(array.shape) - (is_vector ? 1 : 0);
  if (axes < 2 || axes > 3 || (is_vector && array.shape.back() != 2 && array.shape.back() != 3)) {
    throw InputError(
        fmt::format("it has the shape ({}), and must be indexed {}", fmt::join(array.shape, ", "),
                    is_vector ? "[x, y, z, component] or [x, y, component], with 2 or 3 components"
                              : "[x, y, z] or [x, y]"));
  }
  Image image{checked_image_size({array.shape[0], array.shape[1], axes == 3 ? array.shape[2] : 1}),
              is_vector ? static_cast<int>(array.shape.back()) : 1};
  image.format = "numpy array, indexed [x, y, z]";
  image.read_plane = [array, cells = image.cells, components = image.components](int z) {
    Field plane({cells[0], cells[1], 1}, components,
                array.type == VoxelType::float64 ? Precision::float64 : Precision::float32);
    plane.visit([&]<class Real>(std::span<Real> out) {
      const char* first = array.first.get() + (z > 0 ? z * array.strides[2] : 0);
      auto next = out.begin();
      for (Index y = 0; y < cells[1]; ++y) {
        for (Index x = 0; x < cells[0]; ++x) {
          for (Index c = 0; c < components; ++c)
            *next++ = static_cast<Real>(voxel_value(
                first + x * array.strides[0] + y * array.strides[1] + c * array.strides.back(),
                array.type, array.big_endian));
        }
      }
    });
    return plane;
  };
  return image;
}

Image read_npy(const std::filesystem::path& file, const ImageRequest& request) {
  const std::size_t size = request.content ? request.content->size() : file_size(file);
  std::shared_ptr<const char> content;
  if (size > 12)
    content = request.content
                  ? std::shared_ptr<const char>(request.content, request.content->data())
                  : map_file(file, size);
  const std::string_view bytes(content.get(), content ? size : 0);
  if (!bytes.starts_with("\x93NUMPY")) throw InputError("it is no .npy file");
  const VoxelType length_type = bytes[6] == 1 ? VoxelType::uint16 : VoxelType::uint32;
  const Index start =
      8 + size_of(length_type) + as_count(voxel_value(&bytes[8], length_type, false));
  if (start > std::ssize(bytes)) throw InputError("it is cut short within its header");
  const std::string_view header = bytes.substr(0, start);

  StridedArray array{{content, content.get() + start}};
  read_type(WordReader(value_in(header, "descr"), " '").next(), array);
  const std::string_view shape = value_in(header, "shape");
  WordReader sizes(shape.substr(0, shape.find(')')), " (,L");
  while (const std::optional<double> count = WordReader::as_number(sizes.next()))
    array.shape.push_back(as_count(*count));
  const Image checked = image_of_array(array, request.is_vector);
  const Index needed = cell_count(checked.cells) * checked.components * size_of(array.type);
  if (start + needed > std::ssize(bytes))
    throw InputError(fmt::format("it is cut short: its shape takes {} bytes, and it holds {}",
                                 needed, std::ssize(bytes) - start));

  const bool first_is_fastest =
      WordReader(value_in(header, "fortran_order"), " ,").next() == "True";
  array.strides.resize(array.shape.size());
  Index stride = size_of(array.type);
  for (std::size_t k = 0; k < array.shape.size(); ++k) {
    const std::size_t axis = first_is_fastest ? k : array.shape.size() - 1 - k;
    array.strides[axis] = std::exchange(stride, stride * array.shape[axis]);
  }
  return image_of_array(array, request.is_vector);
}

}  // namespace advecta::internal
