// advecta-convert FORMAT FILE BLOCKS.vtm writes the last time of a CFD result as VTK blocks.
// It is a program of its own because these readers need some forty more libraries, which would slow
// every start of advecta, and because a damaged file can crash them.
#include <vtkDataSet.h>
#include <vtkFLUENTReader.h>
#include <vtkFieldData.h>
#include <vtkGenericEnSightReader.h>
#include <vtkInformation.h>
#include <vtkMultiBlockDataSet.h>
#include <vtkStreamingDemandDrivenPipeline.h>
#include <vtkXMLMultiBlockDataWriter.h>

#if ADVECTA_HAS_EXODUS
#include <vtkExodusIIReader.h>
#endif
#if ADVECTA_HAS_CGNS
#include <vtkCGNSReader.h>
#endif

#include <unistd.h>

#include <filesystem>
#include <iostream>
#include <span>

#include "io/vtk_messages.hpp"

namespace advecta::internal {
namespace {

template <class Reader>
vtkSmartPointer<Reader> opened(const char* file) {
  auto reader = vtkSmartPointer<Reader>::New();
  reader->SetFileName(file);
  reader->UpdateInformation();
  return reader;
}

/// With all arrays chosen.
vtkSmartPointer<vtkAlgorithm> reader_of(const std::string& format, const char* file) {
  if (format == "EnSight") {
    const auto reader = vtkSmartPointer<vtkGenericEnSightReader>::New();
    reader->SetCaseFileName(file);
    reader->UpdateInformation();
    return reader;
  }
  if (format == "Fluent") {
    const auto values = std::filesystem::path(file).replace_extension(".dat");
    if (!std::filesystem::exists(values))
      throw InputError("its values should be in " + values.filename().string() +
                       ", which is not there");
    return opened<vtkFLUENTReader>(file);
  }
#if ADVECTA_HAS_EXODUS
  if (format == "Exodus") {
    const auto reader = opened<vtkExodusIIReader>(file);
    reader->SetAllArrayStatus(vtkExodusIIReader::NODAL, 1);
    reader->SetAllArrayStatus(vtkExodusIIReader::ELEM_BLOCK, 1);
    reader->GenerateObjectIdCellArrayOff();
    return reader;
  }
#endif
#if ADVECTA_HAS_CGNS
  if (format == "CGNS") {
    const auto reader = opened<vtkCGNSReader>(file);
    reader->EnableAllBases();
    reader->EnableAllPointArrays();
    reader->EnableAllCellArrays();
    return reader;
  }
#endif
  throw InputError("this build's VTK has no reader for it");
}

/// Some of the readers wait for ever at the end of a file that is cut short.
void limit_the_time(const char* file) {
  constexpr std::uintmax_t least_bytes_a_second = 100'000;
  std::uintmax_t bytes = 0;
  for (const auto& entry :
       std::filesystem::directory_iterator(std::filesystem::path(file).parent_path()))
    bytes += entry.is_regular_file() ? entry.file_size() : 0;
  alarm(static_cast<unsigned>(20 + bytes / least_bytes_a_second));
}

/// Without the titles and logs, some of which VTK's writer cannot take.
vtkSmartPointer<vtkMultiBlockDataSet> meshes_of(vtkDataObject* result) {
  auto blocks = vtkSmartPointer<vtkMultiBlockDataSet>::New();
  for (vtkDataSet* mesh : vtkCompositeDataSet::GetDataSets(result)) {
    mesh->GetFieldData()->Initialize();
    blocks->SetBlock(blocks->GetNumberOfBlocks(), mesh);
  }
  return blocks;
}

void convert(const std::string& format, const char* file, const char* blocks) {
  const VtkMessages messages;
  if (format == "Fluent") limit_the_time(file);
  const vtkSmartPointer<vtkAlgorithm> reader = reader_of(format, file);
  messages.throw_if_any();
  vtkInformation& facts = *reader->GetOutputInformation(0);
  auto* times = vtkStreamingDemandDrivenPipeline::TIME_STEPS();
  const int count = facts.Length(times);
  reader->UpdateTimeStep(count > 0 ? facts.Get(times, count - 1) : 0);
  messages.throw_if_any();
  const vtkNew<vtkXMLMultiBlockDataWriter> writer;
  writer->SetFileName(blocks);
  writer->SetInputData(meshes_of(reader->GetOutputDataObject(0)));
  writer->SetCompressorTypeToLZ4();
  writer->SetHeaderTypeToUInt64();
  writer->EncodeAppendedDataOff();
  if (writer->Write() == 0 || !messages.first().empty())
    throw InputError("its copy cannot be written to TMPDIR: " + messages.first());
}

}  // namespace
}  // namespace advecta::internal

int main(int count, char** words) {
  try {
    const std::span arguments(words, count);
    if (count != 4) throw advecta::InputError("usage: advecta-convert FORMAT FILE BLOCKS.vtm");
    advecta::internal::convert(arguments[1], arguments[2], arguments[3]);
  } catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
  }
}
