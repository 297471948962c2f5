#pragma once

#include <fmt/core.h>

#include <stdexcept>
#include <utility>

namespace didban {

/// The input is at fault. The message names the cause and, where known, the place and the remedy.
class InputError : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

/// The request was understood, but names something that is not there.
class NotFound : public InputError {
public:
    using InputError::InputError;
};

/// The request is well formed, but the stored data does not allow it.
class Conflict : public InputError {
public:
    using InputError::InputError;
};

/// The command line is wrong in a way that only the command can see. The exit code is 2.
class UsageError : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

/// The machine is at fault: a full disk, a busy port, a missing program.
class SystemError : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

template <typename... Args>
[[noreturn]] void refuse(fmt::format_string<Args...> message, Args&&... args) {
    throw InputError(fmt::format(message, std::forward<Args>(args)...));
}

template <typename... Args>
[[noreturn]] void fail(fmt::format_string<Args...> message, Args&&... args) {
    throw SystemError(fmt::format(message, std::forward<Args>(args)...));
}

}  // namespace didban
