// Runs shaders from SPIR-V files, and prints the words of the storage buffer at their binding 0.
//
//   scoria-test-shaders ENDING dispatch COMPUTE GROUPS...    one dispatch for each count, with barriers between
//   scoria-test-shaders ENDING draw VERTEX FRAGMENT SIDE     three vertices, on a square picture
//
// ENDING is "destroy", "exit" or "_exit". The last two leave the device as it is.
#include "common/pipeline.hpp"

#include <cstdio>
#include <cstdlib>
#include <stdexcept>

namespace {

using namespace scoria::harness;

constexpr size_t kWordCount = 1024;

std::vector<uint32_t> readSpirv(const char* path) {
    FILE* file = std::fopen(path, "rb");
    if (file == nullptr) {
        throw std::runtime_error(std::string("cannot read ") + path);
    }
    std::vector<uint32_t> words;
    for (uint32_t word = 0; std::fread(&word, sizeof word, 1, file) == 1;) {
        words.push_back(word);
    }
    std::fclose(file);
    return words;
}

void dispatch(const Device& device, const Layout& layout, VkDescriptorSet set, std::span<char*> words) {
    const Pipeline pipeline(device, layout, readSpirv(words[0]));
    device.run([&](VkCommandBuffer commands) {
        pipeline.bind(commands);
        layout.bind(commands, set, VK_PIPELINE_BIND_POINT_COMPUTE);
        for (const char* groups : words.subspan(1)) {
            vkCmdDispatch(commands, std::stoul(groups), 1, 1);
            barrier(commands);
        }
    });
}

void draw(const Device& device, const Layout& layout, VkDescriptorSet set, std::span<char*> words) {
    const std::vector<uint32_t> vertex = readSpirv(words[0]);
    const std::vector<uint32_t> fragment = readSpirv(words[1]);
    const auto side = static_cast<uint32_t>(std::stoul(words[2]));
    const Pipeline pipeline(device, layout, GraphicsInfo{.vertex = vertex, .fragment = fragment});
    Image picture(device, {.extent = {side, side}});
    device.run([&](VkCommandBuffer commands) {
        beginRendering(commands, {.color = &picture});
        pipeline.bind(commands);
        layout.bind(commands, set);
        vkCmdDraw(commands, 3, 1, 0, 0);
        vkCmdEndRendering(commands);
    });
}

} // namespace

int main(int argumentCount, char** arguments) {
    const std::span<char*> words(arguments, argumentCount);
    const bool draws = words.size() == 6 && std::string_view(words[2]) == "draw";
    if (!draws && (words.size() < 5 || std::string_view(words[2]) != "dispatch")) {
        std::fputs("usage: scoria-test-shaders ENDING dispatch COMPUTE GROUPS... | ENDING draw VERTEX FRAGMENT SIDE\n",
                   stderr);
        return 2;
    }
    const Device device;
    const Buffer buffer(device, kWordCount * sizeof(uint32_t));
    Layout layout(device, {VK_DESCRIPTOR_TYPE_STORAGE_BUFFER});
    (draws ? draw : dispatch)(device, layout, layout.createSet({buffer}), words.subspan(3));
    for (const uint32_t word : buffer.as<uint32_t>()) {
        std::printf("%u\n", word);
    }
    std::fflush(stdout);
    if (std::string_view(words[1]) == "exit") {
        std::exit(0);
    }
    if (std::string_view(words[1]) == "_exit") {
        std::_Exit(0);
    }
    return 0;
}
