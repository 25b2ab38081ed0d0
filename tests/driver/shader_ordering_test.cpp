// What an invocation sees of writes: its own through another name, and those of earlier workgroups.
#include "support/canvas.hpp"
#include "support/observation.hpp"

#include <numeric>

namespace scoria::test {
namespace {

using Words = std::vector<uint32_t>;

/// Each way to read `source` and write `target`, which are the same words.
const std::vector<std::string> kAliases = {
    R"(layout(binding = 0) readonly buffer Source { uint source[]; };
       layout(binding = 1) buffer Target { uint target[]; };)",
    R"(layout(binding = 0) readonly buffer Source { uint source[]; };
       layout(binding = 0) buffer Target { uint target[]; };)",
    R"(#extension GL_EXT_buffer_reference : require
       layout(buffer_reference) readonly buffer Source { uint words[]; };
       layout(buffer_reference) buffer Target { uint words[]; };
       layout(binding = 2) readonly buffer Addresses { Source first; Target second; };
       #define source first.words
       #define target second.words
    )",
    R"(#extension GL_EXT_buffer_reference : require
       layout(buffer_reference) buffer Target { uint words[]; };
       layout(binding = 0) readonly buffer Source { uint source[]; };
       layout(binding = 2) readonly buffer Addresses { Target second; };
       #define target second.words
    )",
};

Words runAliased(const std::string& declarations, const std::string& main, const Words& words) {
    const Gpu gpu;
    const Buffer buffer(gpu, words);
    const Buffer addresses(gpu, std::vector<VkDeviceAddress>{buffer.address(), buffer.address()});
    dispatch(gpu, declarations + main, {buffer, buffer, addresses});
    return buffer.read<uint32_t>();
}

} // namespace

TEST_CASE("A read-only name for a buffer shows what the invocation wrote through another") {
    const std::string declarations = GENERATE(from_range(kAliases));
    CAPTURE(declarations);
    CHECK(runAliased(declarations, R"(
        void main() {
            uint before = source[0];
            target[0] = 42;
            target[1] = source[0];
            target[2] = before;
            for (uint i = 0; i < 5; ++i) { target[3] = source[3] + 1; }
        })",
                     {7, 0, 0, 10}) == Words{42, 42, 7, 15});
}

TEST_CASE("A value read before a barrier is kept when the buffer is written after it") {
    const std::string declarations = GENERATE(from_range(kAliases));
    CAPTURE(declarations);
    Words reversed = sequence<uint32_t>(64);
    std::ranges::reverse(reversed);
    CHECK(runAliased(declarations, R"(
        layout(local_size_x = 64) in;
        void main() {
            uint own = source[gl_LocalInvocationIndex];
            memoryBarrierBuffer();
            barrier();
            target[63 - gl_LocalInvocationIndex] = own;
        })",
                     sequence<uint32_t>(64)) == reversed);
}

TEST_CASE("Workgroups that wait for earlier ones all end", "[scoria]") {
    constexpr uint32_t kGroups = 2000;
    const uint32_t groupSize = GENERATE(1, 3, 24);
    const std::string read = GENERATE("atomicAdd(sums[ticket - 1], 0)", "sums[ticket - 1]");
    const std::string ticket = GENERATE("atomicAdd(next, 1)", "gl_WorkGroupID.x");
    CAPTURE(groupSize, read, ticket);
    const Gpu gpu;
    const Buffer buffer(gpu, (kGroups + 1) * sizeof(uint32_t));
    dispatch(gpu,
             "layout(local_size_x = " + std::to_string(groupSize) + R"() in;
        layout(binding = 0) coherent buffer Chain { uint next; uint sums[]; };
        void main() {
            if (gl_LocalInvocationIndex != 0) { return; }
            uint ticket = )" +
                 ticket + R"(, before = 0;
            while (ticket != 0 && before == 0) { before = )" +
                 read + R"(; }
            atomicExchange(sums[ticket], before + ticket + 1);
        })",
             {buffer}, {kGroups, 1, 1});
    Words expected = sequence<uint32_t>(kGroups, 1);
    std::partial_sum(expected.begin(), expected.end(), expected.begin());
    const Words words = buffer.read<uint32_t>();
    CHECK((Words(words.begin() + 1, words.end()) == expected));
}

TEST_CASE("With SCORIA_REPEATABLE, workgroups run one after another on any number of threads", "[scoria]") {
    constexpr uint32_t kGroups = 20000;
    const Setting repeatable("SCORIA_REPEATABLE", "1");
    const Setting threads("SCORIA_THREADS", "7");
    const Gpu gpu;
    const Buffer buffer(gpu, (kGroups + 1) * sizeof(uint32_t));
    dispatch(gpu, R"(
        layout(binding = 0) buffer Chain { uint counts[]; };
        void main() { counts[gl_WorkGroupID.x + 1] = counts[gl_WorkGroupID.x] + 1; })",
             {buffer}, {kGroups, 1, 1});
    CHECK((buffer.read<uint32_t>() == sequence<uint32_t>(kGroups + 1)));
}

TEST_CASE("With SCORIA_REPEATABLE, fragments take the same tickets on any number of threads", "[scoria]") {
    const Setting repeatable("SCORIA_REPEATABLE", "1");
    const auto ticketsOn = [](const char* threadCount) {
        const Setting threads("SCORIA_THREADS", threadCount);
        const Gpu gpu;
        Canvas canvas(gpu, {.extent = {512, 512}, .bindings = {VK_DESCRIPTOR_TYPE_STORAGE_BUFFER}});
        const Buffer next(gpu, sizeof(uint32_t));
        const VkDescriptorSet set = canvas.layout.createSet({next});
        canvas.draw(canvas.state("layout(binding = 0) buffer Next { uint next; };"
                                 "void main() { color = vec4(atomicAdd(next, 1)); }"),
                    canvas.rectangle(canvas.whole(), kRed),
                    [&](VkCommandBuffer commands) { canvas.layout.bind(commands, set); });
        CHECK(next.read<uint32_t>()[0] == 512 * 512);
        return canvas.color.read<Color>();
    };
    CHECK((ticketsOn("7") == ticketsOn("1")));
}

} // namespace scoria::test
