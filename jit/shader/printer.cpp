#include "jit/shader/printer.hpp"

#include "base/settings/log.hpp"

#include <algorithm>
#include <bit>
#include <cstdio>

namespace scoria::jit {
namespace {

/// Of one job. A shader that prints for every pixel would otherwise take all memory.
constexpr size_t kMaxLines = 1 << 20;

struct Specifier {
    std::string style = "%"; ///< With its flags, width and precision.
    uint32_t count = 1;
    bool isWide = false;
    char letter = 0; ///< Zero if the text is no specifier.
};

/// Reads what follows a percent sign, and moves `text` past it.
Specifier readSpecifier(std::string_view& text) {
    constexpr size_t kMaxStyle = 8;
    Specifier specifier;
    const size_t styleSize = std::min({text.find_first_not_of("-+ #0123456789."), text.size(), kMaxStyle});
    specifier.style += text.substr(0, styleSize);
    std::string_view rest = text.substr(styleSize);
    if (rest.size() > 1 && rest[0] == 'v' && rest[1] >= '2' && rest[1] <= '4') {
        specifier.count = rest[1] - '0';
        rest.remove_prefix(2);
    }
    specifier.isWide = rest.starts_with('l');
    rest.remove_prefix(specifier.isWide ? 1 : 0);
    if (rest.empty() || std::string_view("diouxXaAeEfFgGp").find(rest[0]) == std::string_view::npos) {
        return specifier;
    }
    specifier.letter = rest[0];
    rest.remove_prefix(1);
    // The validation layer takes "%ul" for a 64-bit number in hexadecimal.
    if (specifier.letter == 'p' || (specifier.letter == 'u' && rest.starts_with('l'))) {
        rest.remove_prefix(specifier.letter == 'u' ? 1 : 0);
        specifier.letter = 'x';
        specifier.isWide = true;
    }
    text = rest;
    return specifier;
}

std::string formatted(const Specifier& specifier, uint64_t bits) {
    char text[512];
    if (std::string_view("diouxX").find(specifier.letter) == std::string_view::npos) {
        std::snprintf(text, sizeof text, (specifier.style + specifier.letter).c_str(), std::bit_cast<double>(bits));
        return text;
    }
    if (!specifier.isWide) {
        const bool isSigned = specifier.letter == 'd' || specifier.letter == 'i';
        bits = isSigned ? static_cast<uint64_t>(static_cast<int32_t>(bits)) : static_cast<uint32_t>(bits);
    }
    std::snprintf(text, sizeof text, (specifier.style + "ll" + specifier.letter).c_str(),
                  static_cast<unsigned long long>(bits));
    return text;
}

std::string textOf(const Printer::Call& call, uint32_t lane) {
    std::string text;
    uint32_t next = 0;
    for (std::string_view rest = *call.format; !rest.empty();) {
        const char letter = rest[0];
        rest.remove_prefix(1);
        if (letter == '%' && rest.starts_with('%')) {
            rest.remove_prefix(1);
        } else if (const Specifier specifier = letter == '%' ? readSpecifier(rest) : Specifier();
                   specifier.letter != 0) {
            for (uint32_t i = 0; i < specifier.count; ++i) {
                text += i != 0 ? ", " : "";
                text += next < call.valueCount ? formatted(specifier, call.values[next++][lane]) : "(missing)";
            }
            continue;
        }
        text += letter;
    }
    return text.erase(text.find_last_not_of('\n') + 1);
}

} // namespace

void Printer::print(uint64_t self, uint64_t call, uint64_t /*unused*/) noexcept {
    auto& printer = *reinterpret_cast<Printer*>(self);
    const auto& given = *reinterpret_cast<const Call*>(call);
    try {
        for (uint32_t lanes = given.lanes; lanes != 0; lanes &= lanes - 1) {
            if (printer.lineCount_ >= kMaxLines) {
                warnOnce(
                    "shaders have printed over a million lines in one command or render pass: the rest are dropped");
                return;
            }
            const int lane = std::countr_zero(lanes);
            Line line = {{given.stage}, textOf(given, lane)};
            std::ranges::transform(given.order, line.order.begin() + 1, [&](const auto& each) { return each[lane]; });
            const std::scoped_lock lock(printer.mutex_);
            printer.lines_[given.command].push_back(std::move(line));
            ++printer.lineCount_;
        }
    } catch (const std::exception&) {
        logLine("out of memory: a shader's line is not printed");
    }
}

std::vector<std::string> Printer::take(uint64_t command) {
    const std::scoped_lock lock(mutex_);
    std::vector<std::string> texts;
    for (auto next = lines_.lower_bound(command); next != lines_.end() && (command == 0 || next->first == command);
         next = lines_.erase(next)) {
        std::ranges::sort(next->second);
        for (Line& line : next->second) {
            texts.push_back(std::move(line.text));
        }
    }
    lineCount_ -= texts.size();
    return texts;
}

} // namespace scoria::jit
