#include "layers/filter/parser.hpp"

#include <charconv>

#include "codes/calendar.hpp"
#include "codes/persian.hpp"
#include "layers/box_edges.hpp"
#include "layers/filter/tokens.hpp"
#include "util/text.hpp"

namespace didban::layers {
namespace {

using Condition = FilterExpression;

constexpr std::array geometry_words{"point",           "linestring",   "polygon",           "multipoint",
                                    "multilinestring", "multipolygon", "geometrycollection"};
constexpr std::array reserved_words{"and", "or", "not", "like", "between", "in", "is", "null"};

Condition negated(Condition condition) {
    return {Condition::negation, {std::move(condition)}};
}

Condition predicate(Condition::Kind kind, const FilterOperand& left, const FilterOperand& right) {
    return {kind, {}, {left, right}};
}

FilterValue number_value(std::string_view text) {
    // A whole number is kept exactly, because an identifier can have more digits than a double holds.
    const std::string digits = normalize(text);
    std::int64_t whole = 0;
    const auto [end, error] = std::from_chars(digits.data(), digits.data() + digits.size(), whole);
    if (error == std::errc() && end == digits.data() + digits.size()) {
        return whole;
    }
    return parse_decimal(text).value_or(0);
}

class FilterParser {
public:
    FilterParser(std::string_view text, std::string_view crs)
        : text_(text), tokens_(split_filter(text)), shapes_(make_shape_context(crs)) {}

    Condition read_all() {
        Condition condition = read_alternatives();
        if (peek().kind != FilterToken::end) {
            refuse_token("AND, OR or the end");
        }
        return condition;
    }

private:
    const FilterToken& peek(std::size_t ahead = 0) const {
        return tokens_[std::min(next_ + ahead, tokens_.size() - 1)];
    }

    /// `wanted` is a sign, or a keyword in lower case.
    bool is_next(std::string_view wanted) const { return ascii_lower(peek().source) == wanted; }

    bool accept(std::string_view wanted) {
        const bool is_found = is_next(wanted);
        next_ += is_found ? 1 : 0;
        return is_found;
    }

    bool accept_function(std::string_view name) {
        return peek(1).source == "(" && accept(name) && accept("(");
    }

    void expect(std::string_view wanted) {
        if (!accept(wanted)) {
            refuse_token(fmt::format("'{}'", wanted));
        }
    }

    const std::string& expect(FilterToken::Kind kind, std::string_view what) {
        if (peek().kind != kind) {
            refuse_token(what);
        }
        return tokens_[next_++].value;
    }

    [[noreturn]] void refuse_token(std::string_view wanted) const {
        if (peek().kind == FilterToken::end) {
            refuse("the filter ends where it needs {}", wanted);
        }
        refuse("character {} of the filter is {}, where it needs {}", place_of(peek().source, text_),
               printable(peek().source), wanted);
    }

    Condition read_list(Condition::Kind kind, std::string_view word, Condition (FilterParser::*read_part)()) {
        Condition list{kind};
        do {
            list.parts.push_back((this->*read_part)());
        } while (accept(word));
        return list.parts.size() == 1 ? std::move(list.parts.front()) : std::move(list);
    }

    Condition read_alternatives() { return read_list(Condition::any_of, "or", &FilterParser::read_demands); }
    Condition read_demands() { return read_list(Condition::all_of, "and", &FilterParser::read_factor); }

    Condition read_factor() {
        // A run of NOTs is counted in a loop, so that only brackets make the parser recurse.
        bool is_negated = false;
        while (accept("not")) {
            is_negated = !is_negated;
        }
        Condition condition = read_primary();
        return is_negated ? negated(std::move(condition)) : std::move(condition);
    }

    Condition read_primary() {
        if (accept("(")) {
            Condition inner = read_alternatives();
            expect(")");
            return inner;
        }
        if (accept_function("s_intersects")) {
            const FilterOperand left = read_operand();
            expect(",");
            const FilterOperand right = read_operand();
            expect(")");
            return predicate(Condition::intersects, left, right);
        }
        const FilterOperand left = read_operand();
        if (std::optional<Condition> comparison = read_comparison(left)) {
            return std::move(*comparison);
        }
        if (std::holds_alternative<bool>(left.value) &&
            (is_next(")") || is_next("and") || is_next("or") || peek().kind == FilterToken::end)) {
            return predicate(Condition::equal, left, {.value = true});
        }
        const bool is_null_test = accept("is");
        const bool is_negated = accept("not");
        Condition condition = is_null_test ? read_null_test(left) : read_advanced_comparison(left);
        return is_negated ? negated(std::move(condition)) : std::move(condition);
    }

    std::optional<Condition> read_comparison(const FilterOperand& left) {
        if (accept("=")) {
            return predicate(Condition::equal, left, read_operand());
        }
        if (accept("<>") || accept("!=")) {
            return negated(predicate(Condition::equal, left, read_operand()));
        }
        if (accept("<")) {
            return predicate(Condition::less, left, read_operand());
        }
        if (accept("<=")) {
            return predicate(Condition::less_or_equal, left, read_operand());
        }
        if (accept(">")) {
            return predicate(Condition::less, read_operand(), left);
        }
        if (accept(">=")) {
            return predicate(Condition::less_or_equal, read_operand(), left);
        }
        return std::nullopt;
    }

    Condition read_null_test(const FilterOperand& left) {
        expect("null");
        return {Condition::is_null, {}, {left}};
    }

    Condition read_advanced_comparison(const FilterOperand& left) {
        if (accept("like")) {
            return predicate(Condition::like, left, read_operand());
        }
        if (accept("between")) {
            const FilterOperand least = read_operand();
            expect("and");
            return {Condition::all_of,
                    {predicate(Condition::less_or_equal, least, left),
                     predicate(Condition::less_or_equal, left, read_operand())}};
        }
        if (!accept("in")) {
            refuse_token("a comparison, LIKE, BETWEEN, IN or IS NULL");
        }
        expect("(");
        Condition list{Condition::any_of};
        do {
            list.parts.push_back(predicate(Condition::equal, left, read_operand()));
        } while (accept(","));
        expect(")");
        return list;
    }

    FilterOperand read_operand() {
        const std::size_t first = next_;
        FilterOperand operand =
            peek().kind == FilterToken::word && !is_reserved() ? read_word_operand() : read_plain_operand();
        if (operand.kind != FilterOperand::property) {
            operand.name = source_since(first);
        }
        return operand;
    }

    bool is_reserved() const {
        return std::ranges::any_of(reserved_words, [&](const char* word) { return is_next(word); });
    }

    std::string_view source_since(std::size_t first) const {
        return {tokens_[first].source.begin(), tokens_[next_ - 1].source.end()};
    }

    FilterOperand read_plain_operand() {
        if (peek().kind == FilterToken::quoted_name) {
            return {.kind = FilterOperand::property, .name = tokens_[next_++].value};
        }
        if (peek().kind == FilterToken::text) {
            return {.value = tokens_[next_++].value};
        }
        return {.value = number_value(expect(FilterToken::number, "a property or a value"))};
    }

    FilterOperand read_word_operand() {
        if (accept("true")) {
            return {.value = true};
        }
        if (accept("false")) {
            return {.value = false};
        }
        if (accept_function("date")) {
            return read_time(false);
        }
        if (accept_function("timestamp")) {
            return read_time(true);
        }
        if (accept_function("casei")) {
            return read_folded_text(&FilterOperand::ignores_case);
        }
        if (accept_function("accenti")) {
            return read_folded_text(&FilterOperand::ignores_accents);
        }
        if (accept_function("bbox")) {
            return read_box();
        }
        const bool has_brackets = peek(1).source == "(" || ascii_lower(peek(1).source) == "z";
        if (has_brackets &&
            std::ranges::any_of(geometry_words, [&](const char* word) { return is_next(word); })) {
            return read_well_known_text();
        }
        if (peek(1).source == "(") {
            refuse("the filter's function {} is not known; there are S_INTERSECTS, CASEI and ACCENTI",
                   printable(peek().source));
        }
        return {.kind = FilterOperand::property, .name = tokens_[next_++].value};
    }

    FilterOperand read_time(bool has_clock) {
        const std::string& text = expect(FilterToken::text, "a time in single quotes");
        const TypedTime time = parse_time(text);
        if (time.has_clock != has_clock) {
            refuse("'{}': DATE takes a day, and TIMESTAMP takes a day with its time", printable(text));
        }
        expect(")");
        return {.value = Period{time.time, time.end}};
    }

    FilterOperand read_folded_text(bool FilterOperand::*folding) {
        FilterOperand operand = read_operand();
        operand.*folding = true;
        expect(")");
        return operand;
    }

    FilterOperand read_box() {
        std::vector<double> edges;
        do {
            edges.push_back(parse_decimal(expect(FilterToken::number, "a number")).value_or(0));
        } while (accept(","));
        const std::optional<std::array<double, 4>> flat = edges_without_heights(edges);
        if (!flat) {
            refuse("BBOX takes four numbers, or six with heights");
        }
        expect(")");
        return {.kind = FilterOperand::shape, .geometry = FilterShape(shapes_, *flat)};
    }

    FilterOperand read_well_known_text() {
        const std::size_t first = next_++;
        accept("z");
        expect("(");
        for (int open_brackets = 1; open_brackets > 0;) {
            if (accept("(")) {
                ++open_brackets;
            } else if (accept(")")) {
                --open_brackets;
            } else if (peek().kind == FilterToken::end) {
                refuse_token("')'");
            } else {
                ++next_;
            }
        }
        return {.kind = FilterOperand::shape,
                .geometry = FilterShape(shapes_, normalize(source_since(first)))};
    }

    std::string_view text_;
    std::vector<FilterToken> tokens_;
    std::size_t next_ = 0;
    std::shared_ptr<ShapeContext> shapes_;
};

}  // namespace

FilterExpression parse_filter(std::string_view text, std::string_view crs) {
    return FilterParser(text, crs).read_all();
}

}  // namespace didban::layers
