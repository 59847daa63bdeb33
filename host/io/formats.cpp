#include "io/formats.hpp"

#include <fmt/format.h>

#include "io/converter.hpp"
#include "io/dataset.hpp"
#include "io/openfoam_case.hpp"
#include "io/words.hpp"

namespace advecta::internal {
namespace {

/// `endings` has a space after each.
bool is_among(const std::string& ending, std::string_view endings) {
  return !ending.empty() && endings.find(ending + " ") != endings.npos;
}

bool is_nifti(const std::filesystem::path& file) {
  return is_among(file_ending(file), ".nii .hdr .img ") ||
         lowered(file.filename().string()).ends_with(".nii.gz");
}

/// The pictures of a folder come before any DICOM files in it.
bool has_pictures(const std::filesystem::path& folder) {
  return std::ranges::any_of(std::filesystem::directory_iterator(folder), [](const auto& entry) {
    return is_among(file_ending(entry.path()), ".tif .tiff .png .bmp ");
  });
}

struct ForeignFormat {
  const char* endings;
  const char* name;
  const char* advice;
};

constexpr const char* to_stl = "export it as STL";
constexpr const char* to_tiff = "save it as a TIFF stack, for example in Fiji";
constexpr const char* to_vtu = "open it in ParaView, and save it as .vtu";

constexpr std::array<ForeignFormat, 17> foreign_formats{{
    {".step .stp ", "a STEP model", to_stl},
    {".iges .igs ", "an IGES model", to_stl},
    {".sldprt .sldasm .ipt .f3d .x_t .brep .fcstd .dwg .dxf .blend ", "a CAD model", to_stl},
    {".3mf .amf .off .glb .gltf .dae .fbx .3ds .wrl .x3d ", "a mesh in another format", to_stl},
    {".pvtp ", "a VTK surface in pieces", "open it in ParaView, and save it as .vtp"},
    {".jpg .jpeg .jp2 .gif .webp ", "a picture in another format", to_tiff},
    {".czi .lif .nd2 .lsm .oib .ims .txm .txrm .vgi .vgl .mrc .rec .am ",
     "a scan in its maker's format", to_tiff},
    {".h5 .hdf5 .hdf .vtkhdf ", "an HDF5 file", "save the array as .npy, or the mesh as .vtu"},
    {".mat ", "a MATLAB file", "save the array as .npy or as raw voxels"},
    {".npz ", "an archive of numpy arrays", "save the array with numpy.save"},
    {".nc .cdf ", "a NetCDF file", to_vtu},
    {".xdmf .xmf ", "an XDMF file", to_vtu},
    {".ccm .sim .res ", "the result of a commercial CFD program", "export it as EnSight or CGNS"},
    {".plt .szplt .med ", "a result in another format", to_vtu},
    {".msh .inp .unv .su2 ", "a mesh for another solver", to_vtu},
    {".csv .xlsx .txt ", "a table", "save the values as .npy"},
    {".zip .gz .tgz .tar .7z .rar .bz2 .xz ", "an archive", "unpack it first"},
}};

}  // namespace

std::string file_ending(const std::filesystem::path& file) {
  return lowered(file.extension().string());
}

FileContent file_content_of(const std::filesystem::path& file) {
  const std::string ending = file_ending(file);
  if (is_openfoam_case(file)) return FileContent::dataset;
  if (std::filesystem::is_directory(file))
    return !has_pictures(file) && is_dicom(file) ? FileContent::volume : FileContent::picture;
  if (!converted_format_of(file).empty()) return FileContent::dataset;
  if (is_among(ending, ".stl .obj .ply .vtp ")) return FileContent::surface;
  if (ending.starts_with(".tif") || is_among(ending, ".btf .png .bmp "))
    return FileContent::picture;
  if (is_among(ending, ".npy .mhd .mha .nrrd .nhdr .dcm .dicom .ima ") || is_nifti(file))
    return FileContent::volume;
  if (ending == ".pvd") return FileContent::series;
  const std::string type = vtk_type_of(file);
  if (type.ends_with("polydata"))
    return ending == ".vtk" ? FileContent::surface : FileContent::unknown;
  if (!type.empty() && !type.ends_with("imagedata")) return FileContent::dataset;
  // The reader of images says what is wrong with a damaged one.
  return !type.empty() || is_among(ending, ".vti .pvti .vtk .vtr .pvtr .vts .pvts .vtu .pvtu .vtm ")
             ? FileContent::vtk_image
             : FileContent::unknown;
}

std::string why_unreadable(const std::filesystem::path& file) {
  if (lowered(file.filename().string()).find(".cas.") != std::string::npos)
    return "it is a Fluent case in HDF5 or gzip, which advecta does not read; export it as EnSight "
           "or CGNS";
  for (const auto& [endings, name, advice] : foreign_formats) {
    if (is_among(file_ending(file), endings))
      return fmt::format("it is {}, which advecta does not read; {}", name, advice);
  }
  return "it has no ending that advecta knows; the raw voxels of a geometry need the key 'cells'";
}

Image read_image(const std::filesystem::path& file, const ImageRequest& request) {
  const FileContent content = file_content_of(file);
  const std::string ending = file_ending(file);
  if (content == FileContent::vtk_image) return read_vtk_image(file, request);
  if (content == FileContent::volume) {
    if (ending == ".npy") return read_npy(file, request);
    if (ending.starts_with(".mh")) return read_meta_image(file, request);
    if (is_among(ending, ".nrrd .nhdr ")) return read_nrrd(file, request);
    return (is_nifti(file) ? read_nifti : read_dicom)(file, request);
  }
  if (content == FileContent::surface)
    throw InputError("it is a surface, which has no values; only 'geometry' takes one");
  if (content == FileContent::series)
    throw InputError(
        "it is a series in time, which only a scalar's velocity may be; name one of its frames, "
        "which for a field the key 'frame' does too");
  if (content != FileContent::picture) throw InputError(why_unreadable(file));
  if (request.is_vector) throw InputError("it is a picture, and holds no vectors");
  if (std::filesystem::is_directory(file)) return read_slices(file, request);
  return (ending == ".png" ? read_png : ending == ".bmp" ? read_bmp : read_tiff)(file, request);
}

}  // namespace advecta::internal
