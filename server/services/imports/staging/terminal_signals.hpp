#pragma once

#include <csignal>

namespace didban::services {

/// While it exists, Ctrl-C says what became of the import before it ends the command. Ctrl-Z is ignored,
/// because a command that stopped while it held the write lock would hold up dispatch.
class TerminalSignals {
public:
    enum class Stage { preparing, committing, accepted };

    TerminalSignals();
    ~TerminalSignals();
    TerminalSignals(const TerminalSignals&) = delete;
    TerminalSignals& operator=(const TerminalSignals&) = delete;

    /// A Ctrl-C during `committing` takes effect at the next stage, when the outcome is known.
    static void enter(Stage stage);

private:
    struct sigaction interrupt_before_ {};
    struct sigaction stop_before_ {};
};

}  // namespace didban::services
