// Runs shaders from SPIR-V files, and prints the words of the storage buffer at their binding 0.
//
//   scoria-test-shaders ENDING dispatch COMPUTE GROUPS...    one dispatch for each count, with barriers between
//   scoria-test-shaders ENDING draw VERTEX FRAGMENT SIDE     three vertices, on a square picture
//   scoria-test-shaders unwritten COMPUTE                    one workgroup, whose descriptor buffer is fresh memory
//
// ENDING is "destroy", "exit" or "_exit". The last two leave the device as it is.
#include "common/descriptors.hpp"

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

void dispatchUnwritten(const char* shader) {
    const Device device({.extensions = extensionsFor(DescriptorRoute::Buffer)});
    const Buffer buffer(device, kWordCount * sizeof(uint32_t));
    const Descriptors descriptors(device, DescriptorRoute::Buffer, {&buffer});
    const std::span<std::byte> written = descriptors.memory().as<std::byte>();
    const Owned<VkDeviceMemory> memory = device.allocate({written.size(), 1, UINT32_MAX});
    void* fresh = nullptr;
    check(vkMapMemory(device, memory, 0, VK_WHOLE_SIZE, 0, &fresh), "map memory");
    std::memcpy(written.data(), fresh, written.size());
    const Pipeline pipeline = descriptors.compute(readSpirv(shader));
    device.run([&](VkCommandBuffer commands) {
        pipeline.bind(commands);
        descriptors.bind(commands, VK_PIPELINE_BIND_POINT_COMPUTE);
        vkCmdDispatch(commands, 1, 1, 1);
    });
}

} // namespace

int main(int argumentCount, char** arguments) {
    const std::span<char*> words(arguments, argumentCount);
    if (words.size() == 3 && std::string_view(words[1]) == "unwritten") {
        dispatchUnwritten(words[2]);
        return 0;
    }
    const bool draws = words.size() == 6 && std::string_view(words[2]) == "draw";
    if (!draws && (words.size() < 5 || std::string_view(words[2]) != "dispatch")) {
        std::fputs("usage: scoria-test-shaders ENDING dispatch COMPUTE GROUPS... | ENDING draw VERTEX FRAGMENT SIDE\n"
                   "       scoria-test-shaders unwritten COMPUTE\n",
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
