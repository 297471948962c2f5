#pragma once

#include <functional>
#include <map>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

#include "util/error.hpp"

namespace didban::cli {

struct Option {
    enum Kind { value, required, flag, many, at_least_one };

    /// The names, such as "--output,-o", or "FILE" for a positional argument. The first name is the key in
    /// Arguments.
    std::string names;
    std::string help;
    Kind kind = value;
    /// Stands for the value in --help, such as "HOST:PORT".
    std::string placeholder;
};

class Arguments {
public:
    std::map<std::string, std::vector<std::string>, std::less<>> given;

    /// The command line as it was typed, with any password removed.
    std::string line;

    bool has(std::string_view name) const { return given.contains(name); }
    std::vector<std::string> all(std::string_view name) const;
    std::optional<std::string> get(std::string_view name) const;

    /// Returns an option's number, which may be in Persian digits. Throws UsageError if it is not a number or
    /// is outside the range.
    std::optional<double> number(std::string_view name, double least, double most) const;
};

/// Describes a command without using CLI11, which is slow to compile and so is kept in one file. Every
/// command also takes common_options().
struct Command {
    std::string name;
    std::string help;
    std::vector<Option> options;
    /// Runs the command and returns the exit code. An exception is printed and gives code 1. This may be
    /// empty if there are subcommands.
    std::function<int(const Arguments&)> run;
    std::vector<Command> subcommands;
};

std::vector<Command> all_commands();
std::vector<Option> common_options();

}  // namespace didban::cli
