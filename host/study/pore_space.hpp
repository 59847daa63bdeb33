// What the voxels of a scan say by themselves. Lengths are in voxels.
#pragma once

#include "case/case.hpp"

namespace advecta::internal {

/// The area of the walls, as a smooth surface and not as a staircase.
double surface_area(const Grid& scan);

/// The same scan, with all pores filled that do not join the two faces across an axis.
Grid passable_pores(const Grid& scan, int axis);

/// Followed by its mirror image, unless its two ends across the axis fit as they are.
Grid made_periodic(const Grid& scan, int axis);

/// A case with this solid, from its other sections.
Case case_in(const Grid& scan, const std::string& sections);

}  // namespace advecta::internal
