// VTK's XML readers, mended.
//
// From version 2.6 on, expat may put off a token until more text comes. VTK before 9.3.1 then
// misses the start of the appended data, and takes that for XML (Debian bug 1064762).
#pragma once

#include <dlfcn.h>
#include <vtkSmartPointer.h>
#include <vtkXMLDataParser.h>
#include <vtk_expat.h>

namespace advecta::internal {

/// Of one of our classes that derive from VTK's.
template <class Object>
Object* new_vtk_object() {
  auto* object = new Object;
  object->InitializeObjectBase();
  return object;
}

class PromptParser final : public vtkXMLDataParser {
  int ParseBuffer(const char* buffer, unsigned count) override {
#if VTK_MODULE_USE_EXTERNAL_vtkexpat
    static auto* const set_deferral = reinterpret_cast<XML_Bool (*)(void*, XML_Bool)>(
        dlsym(RTLD_DEFAULT, "XML_SetReparseDeferralEnabled"));
    if (set_deferral != nullptr) set_deferral(Parser, XML_FALSE);
#endif
    return vtkXMLDataParser::ParseBuffer(buffer, count);
  }
};

template <class Reader>
class PromptReader final : public Reader {
  void CreateXMLParser() override {
    if (this->XMLParser != nullptr) this->DestroyXMLParser();
    this->XMLParser = new_vtk_object<PromptParser>();
  }
};

/// For a file that lists pieces.
template <class Reader, class PieceReader>
class PromptPiecesReader : public Reader {
  PieceReader* CreatePieceReader() override { return new_vtk_object<PromptReader<PieceReader>>(); }
};

template <class Object>
vtkSmartPointer<Object> make_vtk_object() {
  return vtkSmartPointer<Object>::Take(new_vtk_object<Object>());
}

}  // namespace advecta::internal
