#include "services/imports/personnel_import.hpp"

#include <map>

#include "codes/persian.hpp"
#include "services/imports/staging/import_runner.hpp"
#include "store/repositories/personnel.hpp"
#include "util/text.hpp"

namespace didban::services {
namespace {

/// Finds the columns of a list of personnel. Its other columns are not kept, because such lists often hold
/// private matters, such as national identity numbers.
class PersonnelColumns {
public:
    PersonnelColumns(files::Table& table, const files::ColumnMap& map) {
        files::ColumnFinder finder(table, map);
        // The usual names of `code` include that of the national identity number.
        code_ = finder.take(map.contains("code") ? "code" : "personnel_code");
        last_name_ = finder.take("last_name");
        name_ = finder.take(map.contains("name") ? "name" : "person_name");
        rank_ = finder.take("rank");
        phone_ = finder.take("phone");
        if (!code_) {
            refuse("no column gives the personnel code; use --map code=COLUMN. The file has {}",
                   finder.headings());
        }
        finder.record_uses(table);
        std::vector<std::string> unused;
        for (std::size_t column = 0; column < table.columns.size(); ++column) {
            if (!finder.is_taken(column)) {
                unused.push_back(table.columns[column]);
            }
        }
        if (!unused.empty()) {
            table.note(fmt::format("the register of personnel does not keep these columns: {}",
                                   printable(join(unused, ", "), 600)));
        }
    }

    registry::PersonEdit read(const files::Record& record) const {
        if (!record.fault.empty()) {
            refuse("{}", record.fault);
        }
        registry::PersonEdit edit{cell(record, code_), cell(record, name_), cell(record, rank_),
                                  cell(record, phone_)};
        // Tehran's numbers start with 0, which a spreadsheet drops.
        if (const std::string digits = normalize(edit.code.value_or(""));
            digits.size() == 4 && all_digits(digits)) {
            edit.code = "0" + digits;
        }
        if (const std::optional<std::string> last_name = cell(record, last_name_)) {
            edit.name = edit.name.value_or("") + " " + *last_name;
        }
        return edit;
    }

private:
    using Column = std::optional<std::size_t>;

    /// An empty cell leaves what the register has.
    static std::optional<std::string> cell(const files::Record& record, const Column& column) {
        if (!column || is_null(record.cells[*column])) {
            return std::nullopt;
        }
        return to_text(record.cells[*column]);
    }

    Column code_;
    Column name_;
    Column last_name_;
    Column rank_;
    Column phone_;
};

bool has_other_name(const registry::Person& known, const registry::Person& person) {
    return !known.name.empty() && search_key(known.name) != search_key(person.name);
}

/// Compares the rows with the register, and collects the people who are new or changed.
class PersonnelChanges {
public:
    PersonnelChanges(store::Personnel& personnel, const Standards& standards, files::Table& table)
        : standards_(standards), table_(table) {
        for (registry::Person& person : personnel.all()) {
            known_[registry::personnel_number(person.code)] = std::move(person);
        }
    }

    void add(const registry::PersonEdit& edit, std::size_t row) {
        if (!edit.code) {
            refuse("give the personnel code");
        }
        const std::string number = registry::read_personnel_code(*edit.code, standards_).number;
        if (const auto [first, is_first] = rows_.try_emplace(number, row); !is_first) {
            refuse("the digits {} are in row {} too; they belong to one person, whatever the rank letter",
                   number, first->second);
        }
        const registry::Person& known = known_[number];
        const registry::Person person = registry::edited(known, edit, standards_);
        if (has_other_name(known, person)) {
            // A new name may be a correction, and a new letter a promotion. Both at once are another person.
            if (known.code != person.code) {
                refuse("the digits {} belong to {} already, whatever the rank letter", number, known.code);
            }
            table_.note(fmt::format("the name of {} changes from '{}' to '{}'", person.code, known.name,
                                    person.name));
        }
        if (person == known) {
            ++result.unchanged;
            return;
        }
        if (known.code.empty()) {
            ++result.created;
        } else {
            ++result.updated;
        }
        changed.push_back(person);
    }

    PersonnelImportResult result;
    std::vector<registry::Person> changed;

private:
    const Standards& standards_;
    files::Table& table_;
    std::map<std::string, registry::Person> known_;
    std::map<std::string, std::size_t> rows_;
};

PersonnelColumns find_personnel_columns(files::Table& table, const PersonnelImport& request) {
    try {
        return {table, request.reading.map};
    } catch (const InputError& error) {
        refuse("{}: {}", request.path.string(), error.what());
    }
}

}  // namespace

PersonnelImportResult import_personnel(const Workspace& workspace, const PersonnelImport& request,
                                       const FindingsListener& report) {
    files::ReadOptions reading = request.reading;
    // People have no places, so the file is read as a plain table.
    reading.target.clear();
    files::Table table = read_table_file(request.path, reading);
    const PersonnelColumns columns = find_personnel_columns(table, request);
    const registry::Stamp stamp{clock_now(), "import " + printable(request.path.filename().string(), 200)};
    PersonnelImportResult result;
    store::Store store = workspace.open_store(store::Store::Missing::create);
    const std::vector<std::string> notes_of_reading = table.notes;
    const auto prepare = [&] {
        table.notes = notes_of_reading;
        PersonnelChanges changes(store.personnel(), workspace.standards, table);
        for (const files::Record& record : table.records) {
            try {
                changes.add(columns.read(record), record.number);
            } catch (const InputError& error) {
                changes.result.bad.push_back({record.number, error.what()});
            }
        }
        result = std::move(changes.result);
        PreparedImport prepared{{.stamp = stamp}};
        if (result.bad.empty() || request.skip_bad) {
            std::ranges::transform(changes.changed, std::back_inserter(prepared.rows),
                                   store::Personnel::prepare);
        }
        return prepared;
    };
    const auto store_at_once = [&] {
        for (const store::StagedRow& row : prepare().rows) {
            store.personnel().apply(stamp, row);
        }
    };
    run_import(workspace, store, {"personnel", request.dry_run, store_at_once, prepare});
    report(request.path, table, result.bad);
    return result;
}

}  // namespace didban::services
