// The decoders of compressed formats, on blocks whose texels follow from their specifications.
#include "src/image/block_decoders.hpp"
#include "src/image/image_storage.hpp"
#include "src/image/view_layout.hpp"
#include "tests/image/rig.hpp"

#include <catch2/catch.hpp>
#include <cstring>

namespace scoria::test {
namespace {

/// A block from fields of {value, bits}, starting at its lowest bit.
std::array<std::byte, 16> pack(std::initializer_list<std::pair<uint64_t, int>> fields) {
    std::array<std::byte, 16> block = {};
    int position = 0;
    for (const auto& [value, bits] : fields) {
        for (int bit = 0; bit < bits; ++bit, ++position) {
            block[position / 8] |= static_cast<std::byte>((value >> bit & 1) << position % 8);
        }
    }
    return block;
}

std::array<std::byte, 16> bigEndian(uint64_t word) {
    return pack({{__builtin_bswap64(word), 64}});
}

} // namespace

TEST_CASE("BC1 has four colours, or three and a hole") {
    const auto opaque = decodeBc1(pack({{0xf800, 16}, {0x001f, 16}, {0b11100100, 8}}).data(), Bc1Order::Transparent);
    CHECK(opaque[0] == Rgba8{255, 0, 0, 255});
    CHECK(opaque[2] == Rgba8{170, 0, 85, 255});
    const auto swapped = pack({{0x001f, 16}, {0xf800, 16}, {0b11100100, 8}});
    CHECK(decodeBc1(swapped.data(), Bc1Order::Transparent)[3] == Rgba8{0, 0, 0, 0});
    CHECK(decodeBc1(swapped.data(), Bc1Order::Black)[3] == Rgba8{0, 0, 0, 255});
}

TEST_CASE("BC4 interpolates, and has both extremes when its endpoints rise") {
    CHECK(decodeBc4(pack({{210, 8}, {0, 8}, {2, 3}}).data(), false)[0] == 180 * 257);
    const auto rising = decodeBc4(pack({{0x80, 8}, {0, 8}, {0, 3}, {6, 3}, {7, 3}}).data(), true);
    CHECK(static_cast<int16_t>(rising[0]) == -32767);
    CHECK(static_cast<int16_t>(rising[1]) == -32767);
    CHECK(rising[2] == 32767);
}

TEST_CASE("BC6H and BC7 reach both endpoints") {
    const auto hdr = decodeBc6h(pack({{3, 5}, {0, 30}, {1023, 10}, {0, 20}, {0, 3}, {15, 4}}).data(), false);
    CHECK(hdr[0] == Rgba16{0, 0, 0, 0x3c00});
    CHECK(hdr[1] == Rgba16{0x7bff, 0, 0, 0x3c00});
    const auto block = pack({{64, 7}, {5, 7}, {100, 7}, {0, 28}, {127, 7}, {0, 7}, {1, 1}, {0, 1}, {0, 3}, {15, 4}});
    CHECK(decodeBc7(block.data())[0] == Rgba8{11, 1, 1, 255});
    CHECK(decodeBc7(block.data())[1] == Rgba8{200, 0, 0, 0});
}

TEST_CASE("ETC2 and EAC add their modifiers down the columns") {
    const auto color = decodeEtc2(bigEndian(0x4812'0000'0000'0002).data(), false);
    CHECK(color[0] == Rgba8{0x44 + 2, 0x11 + 2, 2, 255});
    CHECK(color[4] == Rgba8{0x44 + 8, 0x11 + 8, 8, 255});
    CHECK(color[3] == Rgba8{0x88 + 2, 0x22 + 2, 2, 255});
    const auto red = decodeEac(bigEndian(0x6420'e000'0000'0000).data(), false);
    CHECK(red[0] >> 5 == 100 * 8 + 4 + 14 * 2 * 8);
    CHECK(red[1] >> 5 == 100 * 8 + 4 - 3 * 2 * 8);
}

TEST_CASE("decoding a partial ASTC block stops at the image's edge") {
    ImageStorage storage(VK_FORMAT_ASTC_6x5_UNORM_BLOCK, {{8, 7, 1}}, false);
    std::vector<std::byte> memory(storage.sizeBytes());
    storage.bind(memory.data());
    const ImageRegion lastBlock = {0, 0, {1, 1, 0}, {1, 1, 1}};
    const auto constant = pack({{0xffff'ffff'ffff'fdfc, 64}, {0xffff, 16}, {0, 16}, {0x4040, 16}, {0xffff, 16}});
    std::memcpy(storage.surface(lastBlock).address, constant.data(), constant.size());
    storage.decode(engine().hostWorkers, lastBlock);
    const Surface texels = storage.texels({VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 1});
    for (uint32_t index = 0; index < 8 * 7 + 4; ++index) {
        const bool isInBlock = index % 8 >= 6 && index / 8 >= 5;
        REQUIRE(reinterpret_cast<const Rgba16*>(texels.address)[index] ==
                (isInBlock ? Rgba16{0x3c00, 0, 0x3404, 0x3c00} : Rgba16{}));
    }
}

TEST_CASE("a mutable ASTC image has halves for one view and sRGB bytes for the other, and magenta for a bad block") {
    ImageStorage storage(GENERATE(VK_FORMAT_ASTC_5x4_UNORM_BLOCK, VK_FORMAT_ASTC_5x4_SRGB_BLOCK), {{10, 4, 1}}, true);
    std::vector<std::byte> memory(storage.sizeBytes());
    storage.bind(memory.data());
    const ImageRegion both = {0, 0, {}, {2, 1, 1}};
    const auto constant = pack({{0xffff'ffff'ffff'fdfc, 64}, {0xffff, 16}, {0, 16}, {0x4040, 16}, {0xffff, 16}});
    std::memcpy(storage.surface(both).address, constant.data(), constant.size());
    storage.decode(engine().hostWorkers, both);
    const auto texelsAs = [&](VkFormat view) {
        const ViewShape shape = {.format = view, .range = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 1, 0, 1}};
        return ViewLayout(storage, shape, engine().blockViews).sampledData()->address;
    };
    const auto* halves = reinterpret_cast<const Rgba16*>(texelsAs(VK_FORMAT_ASTC_5x4_UNORM_BLOCK));
    const auto* bytes = reinterpret_cast<const Rgba8*>(texelsAs(VK_FORMAT_ASTC_5x4_SRGB_BLOCK));
    CHECK(halves[4] == Rgba16{0x3c00, 0, 0x3404, 0x3c00});
    CHECK(bytes[4] == Rgba8{255, 0, 64, 255});
    CHECK(halves[5] == Rgba16{0x3c00, 0, 0x3c00, 0x3c00});
    CHECK(bytes[5] == Rgba8{255, 0, 255, 255});
}

} // namespace scoria::test
