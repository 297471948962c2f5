#include "places/search/mentions.hpp"

#include <algorithm>

#include "places/index/spellings.hpp"

namespace didban::places {
namespace {

/// Bounds the work for a few letters that start a large share of a country's names.
constexpr std::size_t most_prefix_entries = 20'000;
constexpr std::size_t most_mentions = 100'000;
/// From this quality on, a key is a whole name but for its titles and given names.
constexpr int whole_name_quality = 88;

double weight_of_word(const Word& word) {
    switch (word.role) {
        case Role::name: return std::min(0.6 + 0.1 * static_cast<double>(word.key.size()), 1.3);
        case Role::number: return 1;
        case Role::given_name: return 0.7;
        case Role::landmark: return 0.4;
        case Role::title: return 0.05;
        default: return is_direction(word.role) ? 0.25 : 0.1;
    }
}

/// How well a place suits the type that the caller gave it. A square, a park or a station that is missing
/// from the map is often on the street of the same name, so no type rules a place out.
double fit_of_type(Role type, const Place& place) {
    const bool is_street = place.kind == Kind::street;
    const bool is_crossing = place.kind == Kind::square || place.kind == Kind::junction;
    switch (type) {
        case Role::street: return is_street ? 1 : 0.6;
        case Role::alley: return !is_street ? 0.4 : place.importance < 60 ? 1 : 0.7;
        case Role::square: return place.kind == Kind::square ? 1 : is_crossing ? 0.8 : 0.6;
        case Role::junction: return place.kind == Kind::junction ? 1 : is_street || is_crossing ? 0.88 : 0.5;
        case Role::area: return is_area(place.kind) ? 1 : 0.7;
        case Role::landmark: return is_street || is_crossing || is_area(place.kind) ? 0.5 : 0.85;
        default: return is_street || is_area(place.kind) ? 1 : place.importance > 10 ? 0.92 : 0.85;
    }
}

class MentionFinder {
public:
    MentionFinder(const Address& address, const Indexes& indexes)
        : address_(address),
          words_(address.words),
          indexes_(indexes),
          known_(words_.size()),
          whole_name_ends_(words_.size()) {}

    /// Long runs come first, so that the words of a name are not also taken for parts of other names. Other
    /// spellings are tried only for words that are in no name as they stand.
    std::vector<Mention> find() {
        for_each_run(most_name_words, [&](const Mention& run) { match_as_typed(run); });
        for_each_run(4, [&](const Mention& run) { match_other_spellings(run); });
        discount_fragments();
        return std::move(mentions_);
    }

private:
    template <typename Take>
    void for_each_run(std::size_t most_words, Take take) {
        for (std::size_t count = std::min(most_words, words_.size()); count > 0; --count) {
            for (std::size_t first = 0; first + count <= words_.size(); ++first) {
                if (may_be_name(first, first + count)) {
                    take(describe_run(first, first + count));
                }
            }
        }
    }

    /// A word beside an unknown one is often part of a name that the map lacks, as «فکری» is in
    /// «کانون پرورش فکری».
    void discount_fragments() {
        std::vector<bool> is_unknown;
        is_unknown.reserve(words_.size());
        for (std::size_t word = 0; word < words_.size(); ++word) {
            is_unknown.push_back(words_[word].role == Role::name && !known_[word]);
        }
        for (Mention& mention : mentions_) {
            const bool follows =
                mention.first > 0 && is_unknown[mention.first - 1U] && !words_[mention.first].follows_break;
            const bool precedes =
                mention.end < words_.size() && is_unknown[mention.end] && !words_[mention.end].follows_break;
            const float share = follows ? 0.7F : precedes ? 0.85F : 1;
            mention.fit *= share;
            mention.value *= share;
        }
    }

    bool is_last(std::size_t end) const { return end == words_.size() && address_.is_unfinished; }

    bool may_be_name(std::size_t first, std::size_t end) const {
        bool is_distinct = false;
        for (std::size_t word = first; word < end; ++word) {
            if ((word > first && words_[word].follows_break) || word == address_.house) {
                return false;
            }
            is_distinct |= is_distinctive(words_[word].role);
        }
        const Role role = words_[first].role;
        const bool follows_type = first > 0 && !words_[first].follows_break &&
                                  is_type(words_[first - 1].role) && words_[first - 1].role != Role::landmark;
        const bool is_whole_query = first == 0 && end == words_.size();
        if (is_type(role) && role != Role::landmark) {
            return is_whole_query && end == 1;
        }
        const bool ends_part = end == words_.size() || words_[end].follows_break;
        return is_distinct || (follows_type && ends_part) || is_whole_query;
    }

    /// Returns a mention with no place yet, whose value is the weight of its words.
    Mention describe_run(std::size_t first, std::size_t end) const {
        // Each name costs a little, so that one long name beats two short ones.
        double weight = -0.2;
        for (std::size_t word = first; word < end; ++word) {
            weight += weight_of_word(words_[word]);
        }
        Mention run{.value = static_cast<float>(std::max(weight, 0.3)),
                    .first = static_cast<std::uint8_t>(first),
                    .end = static_cast<std::uint8_t>(end)};
        for (std::size_t word = first; word > 0 && !words_[word].follows_break; --word) {
            const Role role = words_[word - 1].role;
            if (is_relation(role) || role == Role::conjunction) {
                run.relation = role;
                break;
            }
            if (is_type(role) && run.type == Role::name) {
                run.type = role;
            } else if (role == Role::name || role == Role::number) {
                break;
            }
        }
        // English puts the type after the name.
        if (run.type == Role::name && end < words_.size() && !words_[end].follows_break &&
            is_type(words_[end].role) && words_[end].key[0] <= u'z') {
            run.type = words_[end].role;
        }
        if (words_[first].role == Role::landmark) {
            run.type = Role::name;
        }
        return run;
    }

    Key joined(const Mention& run, Key Word::*spelling) const {
        Key key;
        for (std::size_t word = run.first; word < run.end; ++word) {
            key += words_[word].*spelling;
        }
        return key;
    }

    /// Whether the run leaves out a distinctive word of a longer run that is a whole name.
    bool is_inside_whole_name(const Mention& run) const {
        for (std::size_t first = 0; first <= run.first; ++first) {
            const std::size_t end = whole_name_ends_[first];
            for (std::size_t word = first; end >= run.end && word < end; ++word) {
                if ((word < run.first || word >= run.end) && is_distinctive(words_[word].role)) {
                    return true;
                }
            }
        }
        return false;
    }

    void add(Mention mention, const Index& index, const KeyTable::Entry& entry, Spelling spelling,
             double share) {
        if (mentions_.size() == most_mentions) {
            return;
        }
        mention.place = &index.places()[entry.place];
        mention.spelling = spelling;
        mention.fit =
            static_cast<float>(share * entry.quality / 100 * fit_of_type(mention.type, *mention.place));
        // Callers name the main street before the small one, and they rarely call a main street an alley.
        const double fame = mention.type == Role::alley ? 0.5 : mention.place->importance / 100.0;
        mention.value *= static_cast<float>(mention.fit * (0.85 + 0.15 * fame));
        mentions_.push_back(mention);
    }

    void mark_known(const Mention& run) {
        std::fill(known_.begin() + run.first, known_.begin() + run.end, true);
    }

    void match_as_typed(const Mention& run) {
        const Key key = joined(run, &Word::key);
        match_key(run, key);
        if (const Key letters = joined(run, &Word::letters); letters != key) {
            match_key(run, letters);
        }
    }

    void match_key(const Mention& run, const Key& key) {
        const bool is_inside = is_inside_whole_name(run);
        // «کارگر شمالی» is hardly a way to say «کارگر جنوبی».
        const bool drops_direction =
            whole_name_ends_[run.first] > run.end && is_direction(words_[run.end].role);
        for (const auto& index : indexes_) {
            const KeyTable::Range starting = index->keys().narrow(index->keys().all(), 0, key);
            const KeyTable::Range equal = KeyTable::ending_at(starting, key.size());
            for (const KeyTable::Entry& entry : equal) {
                if (entry.quality >= whole_name_quality) {
                    whole_name_ends_[run.first] = std::max(whole_name_ends_[run.first], run.end);
                }
                if (!is_inside || entry.quality >= whole_name_quality) {
                    add(run, *index, entry, Spelling::exact,
                        drops_direction && entry.quality < 100 ? 0.8 : 1);
                }
            }
            if (!equal.empty()) {
                mark_known(run);
            }
            if (is_last(run.end) && !is_inside && key.size() > 1 && key.back() != number_end) {
                add_completions(run, *index, starting.subspan(equal.size()), key.size());
            }
        }
    }

    void add_completions(const Mention& run, const Index& index, KeyTable::Range entries, std::size_t typed) {
        for (const KeyTable::Entry& entry : entries.first(std::min(entries.size(), most_prefix_entries))) {
            add(run, index, entry, Spelling::prefix, 0.6 + 0.2 * static_cast<double>(typed) / entry.length);
        }
        if (!entries.empty()) {
            mark_known(run);
            // The words before the half-typed one belong to this name too.
            whole_name_ends_[run.first] = run.end;
        }
    }

    void match_other_spellings(const Mention& run) {
        const Key key = joined(run, &Word::key);
        const bool is_latin = std::ranges::any_of(key, [](char16_t c) { return c >= u'a' && c <= u'z'; });
        bool has_unknown = false;
        for (std::size_t word = run.first; word < run.end; ++word) {
            const Role role = words_[word].role;
            if (is_relation(role) || (is_type(role) && role != Role::landmark)) {
                return;
            }
            has_unknown |= !known_[word] && is_distinctive(role) && role != Role::number;
        }
        if (key.size() < 3 || (!has_unknown && !is_latin) || is_inside_whole_name(run)) {
            return;
        }
        // Only some streets have an English name, so Latin words are always tried against the Persian ones.
        const Spelling by_sound = is_latin ? Spelling::latin : Spelling::typo;
        if (match_with(keys_by_sound, run, key, false, by_sound, 0.88) || !has_unknown) {
            return;
        }
        if (key.size() >= 4 &&
            match_with(keys_with_typo, run, key, false, Spelling::typo, key.size() > 5 ? 0.8 : 0.65)) {
            return;
        }
        if (is_last(run.end) && key.size() >= 4 &&
            !match_with(keys_by_sound, run, key, true, by_sound, 0.6) && key.size() >= 6) {
            match_with(keys_with_typo, run, key, true, Spelling::typo, 0.5);
        }
    }

    /// Returns whether anything was found.
    bool match_with(decltype(keys_by_sound) search, const Mention& run, const Key& key, bool is_prefix,
                    Spelling spelling, double share) {
        const std::size_t before = mentions_.size();
        for (const auto& index : indexes_) {
            for (const KeyTable::Range entries : search(index->keys(), key, is_prefix)) {
                for (const KeyTable::Entry& entry :
                     entries.first(std::min(entries.size(), most_prefix_entries))) {
                    add(run, *index, entry, spelling, share);
                }
            }
        }
        return mentions_.size() > before;
    }

    const Address& address_;
    const std::vector<Word>& words_;
    const Indexes& indexes_;
    /// For each word, whether some name has it as it was typed.
    std::vector<bool> known_;
    /// For each word, the end of the longest whole name that starts with it.
    std::vector<std::uint8_t> whole_name_ends_;
    std::vector<Mention> mentions_;
};

}  // namespace

std::vector<Mention> find_mentions(const Address& address, const Indexes& indexes) {
    return MentionFinder(address, indexes).find();
}

}  // namespace didban::places
