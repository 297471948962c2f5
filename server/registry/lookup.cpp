#include "registry/lookup.hpp"

#include <algorithm>
#include <map>
#include <set>

#include "codes/partial_code.hpp"
#include "codes/persian.hpp"
#include "util/suggest.hpp"
#include "util/text.hpp"

namespace didban::registry {
namespace {

constexpr std::size_t longest_query = 1000;

std::vector<AssetLayer> layers_of(std::optional<AssetLayer> layer) {
    return layer ? std::vector{*layer} : std::vector(asset_layers.begin(), asset_layers.end());
}

std::string_view checked(std::string_view text) {
    if (text.size() > longest_query || !is_utf8(text)) {
        refuse("the text to find must be UTF-8 of at most {} bytes", longest_query);
    }
    return trim(text);
}

/// Removes what a hardware scanner puts before a label's text: its own prefix for QR, and the label's UTF-8
/// designator.
std::string_view without_scanner_marks(std::string_view text) {
    for (const std::string_view mark : {"]Q1", "]Q2", "\\000026"}) {
        if (text.starts_with(mark)) {
            text.remove_prefix(mark.size());
        }
    }
    return text;
}

enum class Fit { whole, command, part, none };

class Matcher {
public:
    Matcher(AssetStore& assets, const Standards& standards, std::string_view text)
        : key_(search_key(text)), command_(try_parse_partial_code(text, standards)) {
        if (key_.empty()) {
            refuse("there is no letter or digit to search for");
        }
        const std::string plain = normalize(text);
        for (const std::string_view word : split(plain, ' ')) {
            words_.push_back(search_key(word));
        }
        const std::string identifier = identify(text, standards).key;
        codes_.insert(identifier);
        for (const Binding& binding : assets.bindings()) {
            if (binding.device == identifier) {
                codes_.insert(binding.unit);
            }
        }
    }

    Fit fit(const Asset& asset) const {
        const std::string code = search_key(asset.code);
        const std::string name = search_key(to_text(lookup(asset.fields, "name")));
        if (codes_.contains(asset.code) || code == key_ || name == key_) {
            return Fit::whole;
        }
        if (command_ && command_->contains(asset.code)) {
            return Fit::command;
        }
        const std::string said = name + ' ' + search_key(to_text(lookup(asset.fields, "address")));
        const auto is_said = [&](const std::string& word) { return said.find(word) != std::string::npos; };
        return code.find(key_) != std::string::npos || std::ranges::all_of(words_, is_said) ? Fit::part
                                                                                            : Fit::none;
    }

private:
    std::string key_;
    std::optional<PartialCode> command_;
    std::vector<std::string> words_;
    std::set<std::string> codes_;
};

}  // namespace

AssetLayer asset_layer_named(std::string_view name) {
    if (const std::optional<AssetLayer> layer = find_asset_layer(name)) {
        return *layer;
    }
    std::vector<std::string> names;
    std::ranges::transform(asset_layers, std::back_inserter(names),
                           [](AssetLayer layer) { return asset_schema(layer).name; });
    throw NotFound(fmt::format("'{}' is not a layer of assets; {}", printable(name), suggest(name, names)));
}

Asset look_up(AssetStore& assets, const Standards& standards, std::string_view code,
              std::optional<AssetLayer> layer) {
    const std::string typed(without_scanner_marks(checked(code)));
    const Identity identity = identify(typed, standards);
    std::vector<Asset> found;
    for (const AssetLayer each : layers_of(layer)) {
        for (const std::string& spelling : {typed, std::string(trim(normalize(typed))), identity.key}) {
            if (std::optional<Asset> asset = assets.find(each, spelling)) {
                found.push_back(std::move(*asset));
                break;
            }
        }
    }
    if (found.empty()) {
        throw NotFound(fmt::format("{} is not registered{}", identity.key,
                                   layer ? " in " + asset_schema(*layer).name : ""));
    }
    if (found.size() > 1) {
        refuse("both {} and {} have the code {}; name the layer", asset_schema(found[0].layer).name,
               asset_schema(found[1].layer).name, identity.key);
    }
    return found.front();
}

Matches search_assets(AssetStore& assets, const Standards& standards, std::string_view text,
                      std::optional<AssetLayer> layer, std::size_t limit) {
    const Matcher matcher(assets, standards, without_scanner_marks(checked(text)));
    Matches matches;
    std::multimap<std::pair<Fit, bool>, Asset> best;
    for (const AssetLayer each : layers_of(layer)) {
        assets.for_each(each, [&](const Asset& asset) {
            if (const Fit fit = matcher.fit(asset); fit != Fit::none) {
                ++matches.count;
                best.emplace(std::pair(fit, asset.retired), asset);
            }
            if (best.size() > limit) {
                best.erase(std::prev(best.end()));
            }
        });
    }
    for (auto& [rank, asset] : best) {
        matches.assets.push_back(std::move(asset));
    }
    return matches;
}

}  // namespace didban::registry
