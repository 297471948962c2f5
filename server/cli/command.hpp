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

    /// "--output,-o", or "FILE" for a positional one. Arguments know it by its first name.
    std::string names;
    std::string help;
    Kind kind = value;
    /// Stands for the value in --help, such as "HOST:PORT".
    std::string placeholder;
};

class Arguments {
public:
    std::map<std::string, std::vector<std::string>, std::less<>> given;

    /// As it was typed, without any password.
    std::string line;

    bool has(std::string_view name) const { return given.contains(name); }
    std::vector<std::string> all(std::string_view name) const;
    std::optional<std::string> get(std::string_view name) const;

    /// In any digits. Throws UsageError for anything else, or outside the range.
    std::optional<double> number(std::string_view name, double least, double most) const;
};

/// Every command also takes common_options(). This keeps CLI11, which is slow to compile, in one file.
struct Command {
    std::string name;
    std::string help;
    std::vector<Option> options;
    /// Returns the exit code. An exception is printed and gives 1. May be empty if there are subcommands.
    std::function<int(const Arguments&)> run;
    std::vector<Command> subcommands;
};

std::vector<Command> all_commands();
std::vector<Option> common_options();

}  // namespace didban::cli
