#include <openssl/crypto.h>
#include <spdlog/sinks/stdout_color_sinks.h>
#include <spdlog/spdlog.h>
#include <sys/stat.h>

#include <CLI/CLI.hpp>
#include <csignal>
#include <cstdio>
#include <cstring>
#include <span>

#include "cli/command.hpp"

namespace {

using didban::cli::Command;
using didban::cli::Option;

constexpr int exit_failure = 1;
constexpr int exit_usage = 2;

std::vector<Option> options_of(const Command& command) {
    std::vector<Option> options = command.options;
    std::ranges::copy(didban::cli::common_options(), std::back_inserter(options));
    return options;
}

void declare(CLI::App& parser, const Command& command) {
    for (const Option& option : options_of(command)) {
        if (option.kind == Option::flag) {
            parser.add_flag(option.names)->description(option.help);
            continue;
        }
        CLI::Option* added =
            parser.add_option(option.names)->description(option.help)->type_name(option.placeholder);
        added->required(option.kind == Option::required || option.kind == Option::at_least_one);
        if (option.kind == Option::many || option.kind == Option::at_least_one) {
            // A repeated flag takes one value each time, so that it cannot swallow a positional argument.
            const bool positional = !option.names.starts_with('-');
            added->expected(1, positional ? -1 : 1)->allow_extra_args(positional)->take_all();
        }
    }
    parser.require_subcommand(0, 1);
    for (const Command& subcommand : command.subcommands) {
        declare(*parser.add_subcommand(subcommand.name, subcommand.help), subcommand);
    }
}

int run(CLI::App& parser, const Command& command, didban::cli::Arguments& arguments) {
    for (const Option& option : options_of(command)) {
        const std::string name = option.names.substr(0, option.names.find(','));
        if (const CLI::Option* parsed = parser.get_option(name); parsed->count() > 0) {
            arguments.given[name] = parsed->results();
        }
    }
    for (const Command& subcommand : command.subcommands) {
        if (parser.got_subcommand(subcommand.name)) {
            return run(*parser.get_subcommand(subcommand.name), subcommand, arguments);
        }
    }
    if (!command.run) {
        std::fputs(parser.help().c_str(), stderr);
        return exit_usage;
    }
    // New files are private to their owner, except for --output files, which are meant for other people.
    if (!arguments.has("--output")) {
        umask(S_IRWXG | S_IRWXO);
    }
    return command.run(arguments);
}

/// Overwrites the password of a URL, so that the list of processes does not show it.
void hide_password(std::span<char> word) {
    const std::string_view text(word.data(), word.size());
    const auto hide = [&](std::size_t start, std::size_t end) {
        std::ranges::fill(word.subspan(start, std::min(end, word.size()) - start), 'x');
    };
    const std::size_t scheme = text.find("://");
    if (const std::size_t colon = text.find(':', scheme == std::string_view::npos ? 0 : scheme + 3),
        at = text.rfind('@');
        at != std::string_view::npos && colon < at) {
        hide(colon + 1, at);
    }
    if (const std::size_t name = text.find("password="); name != std::string_view::npos) {
        hide(text.find('=', name) + 1, text.find('&', name));
    }
}

int parse_and_run(int argc, char** argv) {
    const Command root{"didban",
                       "Didban: where fire and ambulance units are, where they have been, and whom to send",
                       {},
                       {},
                       didban::cli::all_commands()};
    CLI::App parser(root.help, root.name);
    parser.set_version_flag("--version", "didban " DIDBAN_VERSION);
    declare(parser, root);
    try {
        parser.parse(argc, argv);
    } catch (const CLI::ParseError& error) {
        return parser.exit(error) == 0 ? 0 : exit_usage;
    }
    didban::cli::Arguments arguments;
    for (char* word : std::span(argv + 1, argc - 1)) {
        hide_password({word, std::strlen(word)});
        arguments.line += (arguments.line.empty() ? "" : " ") + std::string(word);
    }
    const int code = run(parser, root, arguments);
    if (std::fflush(stdout) != 0 || std::ferror(stdout) != 0) {
        throw std::runtime_error("cannot write to standard output");
    }
    return code;
}

}  // namespace

int main(int argc, char** argv) {
    // A file-size limit then shows as a failed write, like a full disk, instead of ending the program.
    std::signal(SIGXFSZ, SIG_IGN);
    // A thread may still be connecting to a broker at exit, and it would crash if OpenSSL were freed.
    OPENSSL_init_crypto(OPENSSL_INIT_NO_ATEXIT, nullptr);
    try {
        spdlog::set_default_logger(spdlog::stderr_color_mt("didban"));
        spdlog::set_pattern("%Y-%m-%d %H:%M:%S %^%l%$: %v");
        return parse_and_run(argc, argv);
    } catch (const didban::UsageError& error) {
        std::fprintf(stderr, "didban: %s\nRun with --help for more information.\n", error.what());
        return exit_usage;
    } catch (const std::exception& error) {
        std::fprintf(stderr, "didban: %s\n", error.what());
        return exit_failure;
    }
}
