// The readers of the sections of a case file. The dimensions are zero if the domain is unreadable.
#pragma once

#include "case/case.hpp"
#include "case/input_files.hpp"
#include "yaml/entry.hpp"

namespace advecta::internal {

/// `given_lengths` is set if the spacing is the user's or a file's, rather than one by default.
Grid read_domain(const Entry& entry, const std::optional<FileGrid>& suggested, bool& given_lengths);

/// It must lie in the domain.
Vector<double> read_point(const Entry& entry, const Grid& grid);

/// Reports the key of an entry if formulas could not take it as a new name.
bool is_free_name(const Entry& entry, const Names& names);

/// Adds them to the names.
std::vector<NamedTable> read_tables(const Entry& section, Names& names, InputFiles& files);
void warn_beyond_tables(std::span<const Expression> formulas, Case& setup);

std::vector<NamedPatch> read_openings(const Entry& entry, const std::vector<FlatPatch>& patches);

SchemeRequest read_scheme(const Entry& entry, const Model& model);

/// `setup` holds the sections read so far.
void read_materials(const Entry& entry, const Case& setup, InputFiles& files, ScalarCase& scalar);
/// A solid that it gives a value stops being solid.
void read_permeability(const Entry& entry, Names& names, InputFiles& files, Case& setup);
/// Whether a scalar has a diffusivity of zero, and no velocity.
bool stays_put(const Entry& scalar);
void keep_in_its_cell(const Entry& entry, const Case& setup, ScalarCase& scalar);
/// Reports the other keys that materials rule out.
void fit_to_materials(const Entry& entry, ScalarCase& scalar);
ScalarCase read_scalar(const Entry& entry, const Case& setup, InputFiles& files);
/// Gives the parts their initial fields from an earlier run, and notes what differs from that.
void take_over(const Entry& entry, const YAML::Node& root, InputFiles& files, Case& setup);
FlowCase read_flow(const Entry& entry, const Case& setup, InputFiles& files);

}  // namespace advecta::internal
