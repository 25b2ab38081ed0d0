// The commands that wrote each texel since it was last cleared. It knows texels by the address of their first byte, so
// it needs no image, and views and aliases agree. A multisampled texel is known by its first sample.
#pragma once

#include "base/inspection/records.hpp"
#include "scoria/address.hpp"
#include "scoria/function_ref.hpp"
#include "scoria/surface.hpp"

#include <array>
#include <memory>
#include <unordered_map>

namespace scoria {

class PixelHistory {
public:
    /// A command that is writing. Texels that had the same history share the step that it adds.
    class Hand {
    public:
        Hand(PixelHistory& history, records::Writer writer) : history_(history), writer_(std::move(writer)) {}

        /// These two add a step, unless it is the last one already.
        void write(const std::byte* texel);
        void write(AddressRange range);
        /// Starts the history of the texels again.
        void clear(const Surface& surface);
        /// Gives each texel of `to` the history of the one that `sourceOf` names for its x, y and layer, and a step.
        void copy(const Surface& to, FunctionRef<const std::byte*(uint32_t, uint32_t, uint32_t)> sourceOf);
        /// For surfaces of one size.
        void copy(const Surface& from, const Surface& to);

    private:
        uint32_t stepAfter(uint32_t before);

        PixelHistory& history_;
        records::Writer writer_;
        uint32_t number_ = 0; ///< In the history's writers, once it has written.
        std::unordered_map<uint32_t, uint32_t> steps_;
    };

    void forget(AddressRange range) {
        change(range, [](uint32_t /*step*/) { return 0U; });
    }
    /// Of the first layer.
    [[nodiscard]] records::History of(const Surface& surface) const;

private:
    static constexpr uintptr_t kPageBytes = 4096;
    /// Half a GiB of them. Texels that would need more lose their history.
    static constexpr size_t kMaxSteps = 1 << 26;

    struct Step {
        uint32_t before = 0;
        uint32_t writer = 0;
    };

    struct Page {
        uint32_t ofAll = 0;
        std::unique_ptr<std::array<uint32_t, kPageBytes>> ofEach; ///< Null while all its bytes agree.

        /// The step of one byte, which may then be changed alone.
        uint32_t& at(uintptr_t offset);
    };

    [[nodiscard]] uint32_t lastStep(const std::byte* texel) const;
    uint32_t& lastStepToChange(const std::byte* texel);
    void change(AddressRange range, FunctionRef<uint32_t(uint32_t)> next);

    std::vector<records::Writer> writers_ = {{}};
    std::vector<Step> steps_ = {{}};
    std::unordered_map<uintptr_t, Page> pages_; ///< By address over kPageBytes.
};

} // namespace scoria
