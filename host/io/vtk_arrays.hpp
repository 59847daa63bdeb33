// Which array of a VTK data set a case means.
#pragma once

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <vtkDataArray.h>
#include <vtkDataSet.h>
#include <vtkFieldData.h>

#include "advecta/error.hpp"
#include "io/image.hpp"

namespace advecta::internal {

struct ChosenArray {
  vtkDataArray* values = nullptr;
  std::string name;
  bool is_of_cells = false;

  std::string description() const {
    return fmt::format("array '{}' on its {}", name, is_of_cells ? "cells" : "points");
  }
};

/// Of two arrays with one name, it takes that on the points, unless it `prefers_cells`.
inline ChosenArray choose_array(vtkDataSet& data, const ImageRequest& request,
                                bool prefers_cells = false) {
  std::vector<std::string> names;
  std::vector<ChosenArray> fitting;
  for (const bool of_cells : {prefers_cells, !prefers_cells}) {
    vtkFieldData& arrays =
        *data.GetAttributesAsFieldData(of_cells ? vtkDataObject::CELL : vtkDataObject::POINT);
    for (int i = 0; i < arrays.GetNumberOfArrays(); ++i) {
      vtkDataArray* array = arrays.GetArray(i);
      if (array == nullptr) continue;
      const std::string name = array->GetName() != nullptr ? array->GetName() : "";
      const int components = array->GetNumberOfComponents();
      names.push_back(fmt::format("{} ({})", name, components));
      const bool fits = request.is_vector ? components == 2 || components == 3 : components == 1;
      if (fits && (request.array.empty() || name == request.array) &&
          std::ranges::count(fitting, name, &ChosenArray::name) == 0)
        fitting.push_back({array, name, of_cells});
    }
  }
  if (fitting.size() == 1) return fitting.front();
  throw InputError(fmt::format("'array' must name one of its arrays that has {}; it has: {}",
                               request.is_vector ? "3 components" : "1 component",
                               names.empty() ? "none" : fmt::format("{}", fmt::join(names, ", "))));
}

}  // namespace advecta::internal
