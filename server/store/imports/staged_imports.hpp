#pragma once

#include <functional>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "registry/asset_store.hpp"

namespace didban::store {

class Database;

/// One change that an import has prepared.
struct StagedRow {
    /// The numbers are stored.
    enum class Kind {
        /// An asset, a person, a place, an incident or some positions, according to the import's layer.
        record = 0,
        /// The codes and bounds of neighbouring assets, for the spatial index.
        neighbours = 1,
        /// The unit that the device `code` is bound to.
        binding = 2,
        /// The fixes of the unit `code` must be judged again.
        review = 3,
        /// Rows that the import replaces.
        removal = 4,
        /// A part of the one value of the table `code`.
        part = 5
    };

    Kind kind = Kind::record;
    /// What readers find the row by, if they do.
    std::string code;
    std::string packed;
    Box bounds;
    /// This is set when the row is read from the store.
    std::int64_t id = 0;
};

struct StagedImport {
    /// The name that `didban import` takes.
    std::string layer;
    registry::Stamp stamp;
    /// For places, the source that is replaced. For incidents, the highest id before the import.
    std::string subject;
    /// The times of the positions. For other layers it is all time.
    Period period;
    std::int64_t id = 0;
    /// The id of the first row that is not applied yet.
    std::int64_t next_row = 0;
};

/// Keeps imports on their way into the store. An import is first staged, and nobody sees it. One small commit
/// then makes it certain, and after that its rows are applied to their tables. Only one import is committed
/// at a time. Every call belongs to the caller's transaction.
class StagedImports {
public:
    using RowTaker = std::function<void(const StagedRow&)>;

    explicit StagedImports(Database& database) : database_(database) {}

    /// Between these two calls the states are read only once, because every use of an asset asks for them.
    void begin_transaction();
    void end_transaction();

    /// Returns the id of a new import. If `reserves_layer` is true, edits of the layer are refused until it
    /// is committed, or has given no sign of life for a minute.
    std::int64_t begin(std::string_view layer, bool reserves_layer, Time now);

    /// Shows that the import is alive. Throws SystemError if it has been given up.
    void touch(std::int64_t import, Time now);

    /// `first_number` is the place of the first of these rows in the import.
    void add(std::int64_t import, std::size_t first_number, std::span<const StagedRow> rows);
    void commit(const StagedImport& import);

    /// Ends an import that is wholly applied, or gives up one that is not committed.
    void end(std::int64_t import);

    /// Returns the import that is committed and not yet wholly applied, if there is one.
    std::optional<StagedImport> committed();
    std::optional<StagedImport> committed(std::string_view layer);

    /// Throws StoreBusy if an import has reserved the layer.
    void expect_not_reserved(std::string_view layer);

    /// Counts the imports into a layer, so that one can tell whether another came before it.
    std::int64_t imports_into(std::string_view layer);
    void count_import(std::string_view layer);

    std::vector<StagedRow> next_rows(const StagedImport& import, std::size_t most);
    void set_next_row(const StagedImport& import, std::int64_t row);

    std::optional<StagedRow> find(const StagedImport& import, std::string_view code);
    void remove(const StagedRow& row);

    /// Passes on the rows of one kind in the order in which they were staged.
    void for_each(const StagedImport& import, StagedRow::Kind kind, const RowTaker& take);

    /// Returns at most `most` rows of the kind `record`, from the id `first_row` on, whose code is not less
    /// than `first_code`.
    std::vector<StagedRow> records_from(const StagedImport& import, std::int64_t first_row,
                                        std::string_view first_code, std::size_t most);
    std::vector<StagedRow> neighbours_in(const StagedImport& import, const Box& box);
    std::vector<StagedRow> bindings_of_heard_devices(const StagedImport& import);

    /// Returns true if remove_some_leftovers() has work to do.
    bool has_leftovers(Time now);

    /// Deletes a few rows of imports that have ended or whose program has died. Returns false if there were
    /// none.
    bool remove_some_leftovers(Time now);

private:
    struct States {
        std::optional<StagedImport> committed;
        /// The reserved layers, each with the time at which its import last gave a sign of life.
        std::vector<std::pair<std::string, Time>> reserved;
    };

    const States& states();
    std::int64_t first_leftover(Time now);

    Database& database_;
    bool is_in_transaction_ = false;
    std::optional<States> states_;
};

}  // namespace didban::store
