// The analysis as one HTML page that needs no other file.
#pragma once

#include "report/assessment.hpp"

namespace advecta::internal {

std::string html_report(const std::string& title, std::span<const Assessment> assessments);

}  // namespace advecta::internal
