// The files that a run writes: their names, and which of those in a folder are ours.
#pragma once

#include <filesystem>
#include <span>
#include <string>
#include <vector>

#include "advecta/internal/lattice/vocabulary.hpp"

namespace advecta::internal {

inline constexpr const char* case_file = "case.yaml";
inline constexpr const char* checkpoint_file = "checkpoint.bin";
inline constexpr const char* frame_list_file = "fields.pvd";
inline constexpr const char* history_file = "history.csv";
inline constexpr const char* page_file = "report.html";
inline constexpr const char* summary_file = "summary.json";

inline constexpr std::string_view case_file_start =
    "# Written by advecta: the case, with every choice that it made.\n";
/// The second line of the page.
inline constexpr std::string_view page_mark = "<!-- Written by advecta plot. -->\n";

std::string frame_file(Index step, bool in_pieces);
std::string piece_file(Index step, int rank);

/// The files with such names, half-written ones too. The frame list comes before its frames.
std::vector<std::filesystem::path> results_in(const std::filesystem::path& directory);

/// Throws `InputError` unless a new run may replace the results in a folder. It never may replace
/// one of its `inputs`, or a file that only has the name of one of ours. `spared` stays, and does
/// not count.
void check_replaceable(const std::filesystem::path& directory, bool overwrite,
                       std::span<const std::filesystem::path> inputs,
                       const std::filesystem::path& spared = {});

/// The page does not count among the results, since a run does not need its name.
bool is_run_page(const std::filesystem::path& file);

bool is_same_file(const std::filesystem::path& a, const std::filesystem::path& b);

}  // namespace advecta::internal
