#include "store/imports/complete_reading.hpp"

#include <thread>

#include "store/database.hpp"

namespace didban::store {

void read_between_imports(Store& store, const std::function<bool(const StagedImport&)>& matters,
                          const std::function<void()>& work) {
    using Clock = std::chrono::steady_clock;
    std::int64_t last_row = 0;
    for (Clock::time_point last_progress = Clock::now();
         Clock::now() - last_progress < std::chrono::minutes(1); std::this_thread::sleep_for(Duration(20))) {
        bool is_read = false;
        store.read([&] {
            const std::optional<StagedImport> import = store.staged_imports().committed();
            if (!import || !matters(*import)) {
                work();
                is_read = true;
            } else if (std::exchange(last_row, import->next_row) != import->next_row) {
                last_progress = Clock::now();
            }
        });
        if (is_read) {
            return;
        }
    }
    throw StoreBusy("an import is being stored; try again in a minute");
}

}  // namespace didban::store
