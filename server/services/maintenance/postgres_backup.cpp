#include "services/maintenance/postgres_backup.hpp"

#include <algorithm>

#include "decode/json/request.hpp"
#include "services/maintenance/zip_file.hpp"
#include "util/json_writer.hpp"
#include "util/text.hpp"

namespace didban::services {
namespace {

constexpr std::int64_t backup_format = 1;
constexpr const char* contents_entry = "contents.json";
constexpr const char* primary_entry = "primary.dump";
constexpr std::string_view files_prefix = "files/";
/// The members of the contents whose names start with this give the regions of a shard.
constexpr std::string_view shard_prefix = "shard ";
constexpr std::string_view shard_schema_prefix = "schema of shard ";

std::string shard_entry(const std::string& name) {
    return "shards/" + name + ".dump";
}

std::string contents_json(const store::DumpContents& contents, const store::Findings& findings) {
    Properties properties{{"format", backup_format},
                          {"time", clock_now()},
                          {"pg_dump", std::int64_t{contents.tool_version}},
                          {"schema", contents.schema},
                          {"postgis_schema", contents.postgis_schema},
                          {"months", contents.months},
                          {"fixes", findings.fixes}};
    for (const auto& [name, regions] : contents.shards) {
        properties.emplace_back(std::string(shard_prefix) + name, regions);
        properties.emplace_back(std::string(shard_schema_prefix) + name, contents.shard_schemas.at(name));
    }
    return didban::to_json(properties) + "\n";
}

std::string small_entry(const std::filesystem::path& file, const std::string& entry) {
    constexpr std::size_t most_bytes = std::size_t{64} << 20;
    std::string text;
    read_zip_entry(file, entry, [&](std::string_view bytes) {
        text += bytes;
        if (text.size() > most_bytes) {
            refuse("its part {} is too large", printable(entry));
        }
    });
    return text;
}

}  // namespace

store::Findings write_postgres_backup(const std::string& url, Duration track_gap,
                                      const store::FolderFiles& files, const PostgresBackupTarget& target) {
    ZipWriter zip(target.draft, target.name);
    store::Snapshot snapshot(url);
    store::Findings findings = snapshot.check(track_gap);
    if (!findings.problems.empty()) {
        return findings;
    }
    const auto add_text = [&](const std::string& entry, std::string_view text) {
        zip.add(entry, [&](const store::ByteSink& sink) { sink(text); });
    };
    add_text(contents_entry, contents_json(snapshot.contents(), findings));
    for (const auto& [path, bytes] : files) {
        add_text(std::string(files_prefix) + path, bytes);
    }

    constexpr std::size_t bytes_between_checks = std::size_t{8} << 20;
    std::size_t unchecked = 0;
    const auto add_dump = [&](const std::string& entry, const store::ByteSource& dump) {
        zip.add(entry, [&](const store::ByteSink& sink) {
            dump([&](std::string_view bytes) {
                sink(bytes);
                unchecked += bytes.size();
                if (unchecked > bytes_between_checks && target.check_room) {
                    unchecked = 0;
                    target.check_room();
                }
            });
        });
    };
    add_dump(primary_entry, std::bind_front(&store::Snapshot::dump_primary, &snapshot));
    for (const auto& [name, regions] : snapshot.contents().shards) {
        add_dump(shard_entry(name), std::bind_front(&store::Snapshot::dump_shard, &snapshot, name));
    }
    zip.finish();
    try {
        verify_zip(target.draft);
    } catch (const InputError& error) {
        fail("{} was not written correctly: {}", target.name, error.what());
    }
    return findings;
}

PostgresBackup open_postgres_backup(const std::filesystem::path& file) {
    const std::vector<std::string> entries = verify_zip(file);
    const Properties contents = decode::parse_json_properties(small_entry(file, contents_entry));
    const auto text = [&](std::string_view name) { return to_text(lookup(contents, name)); };
    const auto number = [&](std::string_view name) { return whole_number(text(name)).value_or(0); };
    if (number("format") != backup_format) {
        refuse("it was made by a newer Didban, or by another program");
    }
    const auto source_of = [&](const std::string& entry) -> store::ByteSource {
        if (std::ranges::count(entries, entry) == 0) {
            refuse("it has no part {}", printable(entry));
        }
        return std::bind_front(read_zip_entry, file, entry);
    };

    PostgresBackup backup{.fixes = number("fixes")};
    backup.dumps.contents = {.tool_version = static_cast<int>(number("pg_dump")),
                             .schema = text("schema"),
                             .postgis_schema = text("postgis_schema"),
                             .months = text("months")};
    backup.dumps.primary = source_of(primary_entry);
    for (const auto& [member, regions] : contents) {
        if (member.starts_with(shard_prefix)) {
            const std::string name = member.substr(shard_prefix.size());
            backup.dumps.contents.shards[name] = to_text(regions);
            const std::string schema = text(std::string(shard_schema_prefix) + name);
            backup.dumps.contents.shard_schemas[name] = schema.empty() ? text("schema") : schema;
            backup.dumps.shards[name] = source_of(shard_entry(name));
        }
    }
    for (const std::string& entry : entries) {
        if (entry.starts_with(files_prefix)) {
            backup.files[entry.substr(files_prefix.size())] = small_entry(file, entry);
        }
    }
    return backup;
}

}  // namespace didban::services
