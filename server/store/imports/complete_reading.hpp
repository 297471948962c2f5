#pragma once

#include "store/imports/staged_imports.hpp"
#include "store/store.hpp"

namespace didban::store {

/// Works like Store::read(), but first waits while an import for which `matters` returns true is half
/// applied. Throws StoreBusy if that import makes no progress for a minute.
void read_between_imports(Store& store, const std::function<bool(const StagedImport&)>& matters,
                          const std::function<void()>& work);

}  // namespace didban::store
