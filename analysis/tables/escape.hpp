#pragma once

#include <string>
#include <string_view>

// Plain text, written so that each format shows it and never obeys it.
namespace seekbench {

std::string html_text(std::string_view text);  // also for XML, and within attributes
std::string markdown_text(std::string_view text);
std::string gnuplot_string(std::string_view text);  // with its quotes

// Needs kLatexPreamble. A character that pdfLaTeX has no glyph for shows there as its code point.
std::string latex_text(std::string_view text);
inline constexpr std::string_view kLatexPreamble =
    "\\ifdefined\\seekbenchchar\\else\\protected\\gdef\\seekbenchchar#1#2"
    "{\\ifdefined\\Umathcode#2\\else[U+#1]\\fi}\\fi\n";

// Our own numbers, with true minus signs and powers of ten.
std::string latex_numbers(std::string_view text);

}  // namespace seekbench
