#include "report/html_page.hpp"

#include <fmt/format.h>

#include "io/files.hpp"

namespace advecta::internal {
namespace {

constexpr std::string_view page_style = R"(
body { font: 16px/1.5 system-ui, sans-serif; color: #1f2328; background: #fff; max-width: 72rem;
       margin: 2rem auto; padding: 0 1rem; overflow-wrap: anywhere; }
h2 { border-bottom: 1px solid #d0d7de; }
dl { display: grid; grid-template-columns: fit-content(60%) 1fr; gap: .2rem 1.2rem; }
dt { font-weight: 600; }
dd { margin: 0; }
summary { cursor: pointer; }
.warnings { background: #fff8c5; border-left: 4px solid #bf8700; padding: .6rem .6rem .6rem 2rem; }
.plots, .thirds { display: grid; gap: 1.5rem; margin: 1rem 0; }
.plots { grid-template-columns: repeat(auto-fill, minmax(min(24rem, 100%), 1fr)); }
.thirds { grid-template-columns: repeat(auto-fill, minmax(min(20rem, 100%), 1fr)); }
td { padding-right: 2rem; }
td:first-child { font-weight: 600; }
figure { margin: 0; }
.wide { grid-column: 1 / -1; }
figcaption, .legend { font-size: .9rem; color: #57606a; }
.legend span { display: inline-block; margin-right: 1.2rem; }
.legend i { display: inline-block; width: 1.6rem; margin-right: .4rem; vertical-align: middle;
            border-top: 3px solid; }
.legend .dashed { border-top-style: dashed; }
svg { font-size: 13px; fill: #1f2328; }
image { image-rendering: pixelated; }
polyline { fill: none; stroke: currentColor; stroke-width: 2.2; stroke-linejoin: round;
           stroke-linecap: round; }
polyline.dashed { stroke-dasharray: 6 6; }
.grid { stroke: #e4e8ec; }
.zero { stroke: #57606a; }
)";

}  // namespace

std::string html_page(std::string_view title, std::string_view body) {
  return fmt::format(
      "<!DOCTYPE html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n"
      "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
      "<title>{0}</title>\n<style>{1}</style>\n<h1>{0}</h1>\n{2}</html>\n",
      escape_markup(title), page_style, body);
}

std::string figure(std::string_view picture, std::string_view title, std::string_view caption,
                   bool is_wide) {
  return fmt::format("<figure{}>{}<figcaption><b>{}.</b> {}</figcaption></figure>\n",
                     is_wide ? " class=\"wide\"" : "", picture, escape_markup(title),
                     escape_markup(caption));
}

}  // namespace advecta::internal
