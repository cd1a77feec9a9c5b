#include <fmt/format.h>
#include <algorithm>
#include <string>
#include <string_view>

#include "cli/command.hpp"
#include "cli/console.hpp"
#include "framework/engines/engine.hpp"
#include "framework/storage/provenance.hpp"

namespace seekbench::cli {

// The table of commands, as a man page, as shell completion and as Markdown.
namespace {

std::string option_text(const Option& option) {
  if (!option.name.starts_with('-')) return option.name + (option.repeats ? "..." : "");
  return (option.name == "--output" ? "-o, " : "") + option.name +
         (option.value.empty() ? "" : " " + option.value);
}

std::string usage_of(const Command& command) {
  std::string usage = "seekbench " + command.name;
  for (const Option& option : command.options) {
    if (option.required)
      usage += option.name == "--output" ? " -o " + option.value : " " + option_text(option);
  }
  return usage + (std::ranges::all_of(command.options, &Option::required) ? "" : " [OPTIONS]");
}

std::string roff_text(std::string_view text) {
  std::string escaped = "\\&";
  for (const char c : text) escaped += c == '-' ? "\\-" : c == '\'' ? "\\(aq" : std::string(1, c);
  return escaped;
}

std::string man_page() {
  std::string text = fmt::format(
      ".TH SEEKBENCH 1 \"\" \"seekbench {}\"\n.SH NAME\nseekbench \\- {}\n.SH SYNOPSIS\n.B "
      "seekbench\n.I COMMAND\n[\\fIOPTIONS\\fR]\n.SH COMMANDS\n",
      product_version(), kPurpose);
  for (const Command& command : all_commands()) {
    text += fmt::format(".SS {}\n{}.\n", roff_text(usage_of(command)), roff_text(command.purpose));
    for (const Option& option : command.options)
      text +=
          fmt::format(".TP\n.B {}\n{}\n", roff_text(option_text(option)), roff_text(option.help));
    text += ".PP\n.EX\n";
    for (const std::string& example : command.examples)
      text += roff_text("seekbench " + example) + "\n";
    text += ".EE\n";
  }
  return text + fmt::format(
                    ".SH EXIT STATUS\n{}\n.SH SEE ALSO\nThe manual, in share/doc/seekbench under "
                    "the installation prefix.\n",
                    kExitStatuses);
}

std::string bash_completion() {
  Names names;
  std::string cases;
  for (const Command& command : all_commands()) {
    names.push_back(command.name);
    Names flags{"--help"};
    for (const Option& option : command.options) {
      if (option.name.starts_with('-')) flags.push_back(option.name);
    }
    cases += fmt::format("    {}:*:-*) words='{}' ;;\n", command.name, join(flags, " "));
  }
  return fmt::format(R"(# shellcheck shell=bash
_seekbench() {{
  local word=${{COMP_WORDS[COMP_CWORD]}} words=
  case ${{COMP_WORDS[1]}}:${{COMP_WORDS[COMP_CWORD - 1]}}:$word in
    *:--engine:*) words='{}' ;;
{}    init:init:*) words=$("${{COMP_WORDS[0]}}" init 2>/dev/null | cut -d ' ' -f 1) ;;
  esac
  ((COMP_CWORD > 1)) || words='{} --help --version'
  mapfile -t COMPREPLY < <(compgen -W "$words" -- "$word")
}}
complete -o default -F _seekbench seekbench
)",
                     join(engine_names(), " "), cases, join(names, " "));
}

std::string markdown_reference() {
  std::string text = fmt::format(
      "# Commands\n\nThis page is the output of `seekbench describe markdown`.\n\nResults go to "
      "standard output, and progress and warnings to standard error. Scenarios and shards\ncount "
      "from 0. Exit status: {}\n",
      kExitStatuses);
  for (const Command& command : all_commands()) {
    text += fmt::format("\n## {}\n\n    {}\n\n{}.\n\n| Argument | Meaning |\n|---|---|\n",
                        command.name, usage_of(command), command.purpose);
    for (const Option& option : command.options)
      text += fmt::format("| `{}` | {} |\n", option_text(option), option.help);
    text += "\n    seekbench " + join(command.examples, "\n    seekbench ") + "\n";
  }
  return text;
}

ExitStatus print_description(const Arguments& arguments) {
  const std::string format = arguments.choice("FORMAT", {"man", "bash", "markdown"});
  print_result(format == "man"    ? man_page()
               : format == "bash" ? bash_completion()
                                  : markdown_reference());
  return kDone;
}

}  // namespace

Command describe_command() {
  return {"describe",
          "Print the man page, the shell completion or the reference of these commands",
          {{"FORMAT", "F", "man, bash or markdown", true}},
          {"describe bash > ~/.local/share/bash-completion/completions/seekbench"},
          print_description};
}

}  // namespace seekbench::cli
