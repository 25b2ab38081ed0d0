#include "src/inspect/pixel_history.hpp"

#include "base/format/format.hpp"

#include <algorithm>
#include <ranges>

namespace scoria {

uint32_t PixelHistory::Hand::stepAfter(uint32_t before) {
    if (number_ == 0) {
        number_ = static_cast<uint32_t>(history_.writers_.size());
        history_.writers_.push_back(writer_);
    }
    std::vector<Step>& all = history_.steps_;
    if (all[before].writer == number_) {
        return before;
    }
    uint32_t& step = steps_[before];
    if (step == 0 && all.size() < kMaxSteps) {
        step = static_cast<uint32_t>(all.size());
        all.push_back({before, number_});
    }
    return step;
}

void PixelHistory::Hand::write(const std::byte* texel) {
    uint32_t& step = history_.lastStepToChange(texel);
    step = stepAfter(step);
}

void PixelHistory::Hand::write(AddressRange range) {
    history_.change(range, [this](uint32_t before) { return stepAfter(before); });
}

void PixelHistory::Hand::clear(const Surface& surface) {
    const size_t rowBytes = size_t{surface.width} * formatInfo(surface.format).blockBytes;
    for (uint32_t layer = 0; layer < surface.layers; ++layer) {
        for (uint32_t y = 0; y < surface.height; ++y) {
            history_.change(AddressRange::of(surface.row(y, layer), rowBytes),
                            [this](uint32_t /*before*/) { return stepAfter(0); });
        }
    }
}

void PixelHistory::Hand::copy(const Surface& to, FunctionRef<const std::byte*(uint32_t, uint32_t, uint32_t)> sourceOf) {
    const size_t texelBytes = formatInfo(to.format).blockBytes;
    for (uint32_t layer = 0; layer < to.layers; ++layer) {
        for (uint32_t y = 0; y < to.height; ++y) {
            for (uint32_t x = 0; x < to.width; ++x) {
                const uint32_t step = stepAfter(history_.lastStep(sourceOf(x, y, layer)));
                history_.lastStepToChange(to.row(y, layer) + x * texelBytes) = step;
            }
        }
    }
}

void PixelHistory::Hand::copy(const Surface& from, const Surface& to) {
    const size_t texelBytes = formatInfo(from.format).blockBytes;
    copy(to, [&](uint32_t x, uint32_t y, uint32_t layer) { return from.row(y, layer) + x * texelBytes; });
}

uint32_t& PixelHistory::Page::at(uintptr_t offset) {
    if (ofEach == nullptr) {
        ofEach = std::make_unique<std::array<uint32_t, kPageBytes>>();
        ofEach->fill(ofAll);
    }
    return (*ofEach)[offset];
}

uint32_t PixelHistory::lastStep(const std::byte* texel) const {
    const auto address = reinterpret_cast<uintptr_t>(texel);
    const auto found = pages_.find(address / kPageBytes);
    if (found == pages_.end()) {
        return 0;
    }
    const Page& page = found->second;
    return page.ofEach != nullptr ? (*page.ofEach)[address % kPageBytes] : page.ofAll;
}

uint32_t& PixelHistory::lastStepToChange(const std::byte* texel) {
    const auto address = reinterpret_cast<uintptr_t>(texel);
    return pages_[address / kPageBytes].at(address % kPageBytes);
}

void PixelHistory::change(AddressRange range, FunctionRef<uint32_t(uint32_t)> next) {
    for (uintptr_t address = range.begin; address < range.end;) {
        const uintptr_t first = address % kPageBytes;
        const uintptr_t count = std::min(kPageBytes - first, range.end - address);
        Page& page = pages_[address / kPageBytes];
        address += count;
        if (count == kPageBytes && page.ofEach == nullptr) {
            page.ofAll = next(page.ofAll);
            continue;
        }
        // Neighbours mostly agree.
        uint32_t before = page.at(first);
        uint32_t after = next(before);
        for (uint32_t& step : std::span(&page.at(first), count)) {
            if (step != before) {
                before = step;
                after = next(before);
            }
            step = after;
        }
    }
}

records::History PixelHistory::of(const Surface& surface) const {
    records::History history = {.writers = {{}}, .writerOfStep = {0}, .stepBefore = {0}};
    std::unordered_map<uint32_t, uint32_t> stepNumbers = {{0, 0}};
    std::unordered_map<uint32_t, uint32_t> writerNumbers;
    const auto renumber = [&](uint32_t last) {
        std::vector<uint32_t> unnumbered;
        for (uint32_t step = last; !stepNumbers.contains(step); step = steps_[step].before) {
            unnumbered.push_back(step);
        }
        for (const uint32_t step : std::views::reverse(unnumbered)) {
            const auto [writer, isNew] = writerNumbers.emplace(steps_[step].writer, history.writers.size());
            if (isNew) {
                history.writers.push_back(writers_[writer->first]);
            }
            stepNumbers.emplace(step, history.stepBefore.size());
            history.stepBefore.push_back(stepNumbers.at(steps_[step].before));
            history.writerOfStep.push_back(writer->second);
        }
        return stepNumbers.at(last);
    };
    const size_t texelBytes = formatInfo(surface.format).blockBytes;
    uint32_t previous = UINT32_MAX;
    for (uint32_t y = 0; y < surface.height; ++y) {
        for (uint32_t x = 0; x < surface.width; ++x) {
            if (const uint32_t step = lastStep(surface.row(y, 0) + x * texelBytes); step != previous) {
                history.runs.insert(history.runs.end(), {renumber(step), 0});
                previous = step;
            }
            ++history.runs.back();
        }
    }
    return history;
}

} // namespace scoria
