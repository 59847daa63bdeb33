// What our HTML pages share. A page needs no other file.
#pragma once

#include <string>
#include <string_view>

namespace advecta::internal {

/// The title is text, and the body is HTML.
std::string html_page(std::string_view title, std::string_view body);

/// The picture is HTML. The title and the caption are text.
std::string figure(std::string_view picture, std::string_view title, std::string_view caption,
                   bool is_wide = false);

}  // namespace advecta::internal
