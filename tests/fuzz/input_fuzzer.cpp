// Any bytes are a mesh, an image or an exception. The first byte chooses the format.
#include <unistd.h>

#include <fstream>

#include "geometry/shells.hpp"
#include "io/formats.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace advecta::internal;
  constexpr std::array endings{".stl",  ".obj", ".ply", ".npy", ".mha",
                               ".nrrd", ".bmp", ".png", ".tif"};
  if (size == 0) return 0;
  const std::size_t kind = data[0] % 16 % endings.size();
  const std::string bytes(data + 1, data + size);
  const std::filesystem::path file = std::filesystem::temp_directory_path() /
                                     ("advecta-fuzz-" + std::to_string(getpid()) + endings[kind]);
  try {
    if (kind < 3) {
      find_shells(parse_closed_mesh(bytes, endings[kind]));
      return 0;
    }
    std::ofstream(file, std::ios::binary) << bytes;
    const Image image = read_image(file, {.is_vector = data[0] >= 128});
    if (cell_count(image.cells) < 1 << 22) image.read_plane(image.cells[2] - 1);
  } catch (const std::exception&) {  // a case reports each of them as a bad file
  }
  std::filesystem::remove(file);
  return 0;
}
