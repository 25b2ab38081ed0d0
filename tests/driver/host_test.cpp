// The driver as a guest in the application's process: its floating-point mode, its memory and its exit.
#include "support/canvas.hpp"

#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cerrno>
#include <cfenv>
#include <fstream>

namespace scoria::test {
namespace {

/// Everything here rounds, and the shader divides by zero.
std::vector<Color> drawInexactly(const Gpu& gpu) {
    Canvas canvas(gpu);
    canvas.draw(canvas.state("void main() { color = vec4(tint.rg / 3, sqrt(tint.b), min(1 / floor(tint.r), 2)); }"),
                {{{-0.9F, -0.8F, 0.1F, 1}, kRed}, {{3.3F, -2.1F, 2, 3.1F}, kGreen}, {{0.3F, 1.9F, -1, 1.7F}, kBlue}});
    return canvas.color.read<Color>();
}

long residentBytes() {
    long pages = 0;
    std::ifstream("/proc/self/statm") >> pages >> pages;
    return pages * sysconf(_SC_PAGESIZE);
}

} // namespace

TEST_CASE("The host's floating-point mode changes no result, and is left as it was", "[scoria]") {
    constexpr int kTraps = FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW;
    const std::vector<Color> expected = drawInexactly(Gpu({.validate = false}));
    std::fesetround(FE_UPWARD);
    feenableexcept(kTraps);
    const std::vector<Color> actual = drawInexactly(Gpu({.validate = false}));
    const int rounding = std::fegetround();
    const int traps = fegetexcept();
    std::fesetenv(FE_DFL_ENV);
    CHECK(rounding == FE_UPWARD);
    CHECK(traps == kTraps);
    CHECK((actual == expected));
}

TEST_CASE("Memory stays flat as devices come and go", "[scoria]") {
    const auto repeat = [](int rounds) {
        for (int round = 0; round < rounds; ++round) {
            drawInexactly(Gpu({.validate = false}));
        }
        return residentBytes();
    };
    const long settled = repeat(10);
    CHECK(repeat(40) - settled < 4 << 20);
}

TEST_CASE("A process may exit with endless work queued and nothing destroyed", "[scoria]") {
    std::string filter = "[exits]";
    char* const arguments[] = {program_invocation_name, filter.data(), nullptr};
    pid_t child = 0;
    REQUIRE(posix_spawnp(&child, arguments[0], nullptr, nullptr, arguments, environ) == 0);
    int status = -1;
    REQUIRE(waitpid(child, &status, 0) == child);
    CHECK(status == 0);
}

TEST_CASE("The child process of the test above", "[.exits]") {
    // A hang ends in SIGALRM.
    alarm(60);
    const Gpu gpu({.validate = false});
    const Buffer counter(gpu, sizeof(uint32_t));
    Layout layout(gpu, {VK_DESCRIPTOR_TYPE_STORAGE_BUFFER});
    const Pipeline pipeline(gpu, layout, computeShader(R"(
        layout(binding = 0) buffer Counter { uint counter; };
        void main() { while (atomicOr(counter, 1) < 2) {} })"));
    const Owned<VkCommandBuffer> commands = gpu.allocateCommands();
    const VkCommandBufferBeginInfo begin{VK_STRUCTURE_TYPE_COMMAND_BUFFER_BEGIN_INFO};
    check(vkBeginCommandBuffer(commands, &begin), "begin a command buffer");
    pipeline.bind(commands);
    layout.bind(commands, layout.createSet({counter}), VK_PIPELINE_BIND_POINT_COMPUTE);
    vkCmdDispatch(commands, 8, 1, 1);
    check(vkEndCommandBuffer(commands), "end a command buffer");
    const VkSubmitInfo submit{
        .sType = VK_STRUCTURE_TYPE_SUBMIT_INFO, .commandBufferCount = 1, .pCommandBuffers = commands.pointer()};
    check(vkQueueSubmit(gpu.queue(), 1, &submit, VK_NULL_HANDLE), "submit");
    while (counter.as<volatile uint32_t>()[0] == 0) {
        usleep(1000);
    }
    std::exit(0);
}

} // namespace scoria::test
