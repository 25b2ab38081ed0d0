// The driver beside an application's own threads, its own oneTBB and its own LLVM.
#include "../temporary_folder.hpp"
#include "scoria/target.hpp"
#include "support/workload.hpp"

#include <dlfcn.h>
#include <oneapi/tbb/global_control.h>
#include <oneapi/tbb/task_arena.h>
#include <oneapi/tbb/task_group.h>

#include <atomic>
#include <future>

namespace scoria::test {
namespace {

/// Runs `count` tasks in the calling thread's arena.
void runTasks(uint32_t count, const std::function<void(uint32_t)>& task) {
    tbb::task_group group;
    for (uint32_t index = 0; index < count; ++index) {
        group.run([&task, index] { task(index); });
    }
    group.wait();
}

/// A shared LLVM, used through its C interface. Every argument here is a pointer or an integer.
class SharedLlvm {
public:
    explicit SharedLlvm(const char* name) : library_(dlopen(name, RTLD_NOW | RTLD_GLOBAL)) {}

    explicit operator bool() const { return library_ != nullptr; }

    void compileAndRun() const {
        for (const char* part : {"TargetInfo", "Target", "TargetMC", "AsmPrinter"}) {
            call(std::string(kArchitecture == Architecture::Arm64 ? "LLVMInitializeAArch64" : "LLVMInitializeX86") +
                 part);
        }
        const std::string_view text = "define i32 @triple(i32 %x) {\n %y = mul i32 %x, 3\n ret i32 %y\n}";
        void* buffer = call("LLVMCreateMemoryBufferWithMemoryRangeCopy", text.data(), text.size(), "text");
        void* module = nullptr;
        void* engine = nullptr;
        char* message = nullptr;
        call("LLVMParseIRInContext", call("LLVMGetGlobalContext"), buffer, &module, &message);
        call("LLVMCreateMCJITCompilerForModule", &engine, module, nullptr, size_t{0}, &message);
        expect(engine != nullptr, "the application's LLVM makes an engine");
        const auto triple = reinterpret_cast<int (*)(int)>(call("LLVMGetFunctionAddress", engine, "triple"));
        expect(triple(14) == 42, "the application's LLVM compiles");
        call("LLVMDisposeExecutionEngine", engine);
    }

private:
    template <typename... Arguments>
    void* call(const std::string& name, Arguments... arguments) const {
        // By the global scope, where the driver's copy would get in the way if it showed.
        void* function = dlsym(RTLD_DEFAULT, name.c_str());
        expect(function != nullptr && function == dlsym(library_, name.c_str()), name + " is the application's");
        return reinterpret_cast<void* (*)(Arguments...)>(function)(arguments...);
    }

    void* library_;
};

} // namespace

TEST_CASE("Many threads record, create pipelines and submit at once, on several devices", "[threads]") {
    const std::string tier = GENERATE("auto", "jit");
    const TemporaryFolder folder;
    const Outcome outcome = requireChild([&] {
        setVariable("SCORIA_TIER", tier);
        setVariable("SCORIA_CACHE", folder.path());
        const Device shared[2] = {Device(), Device()};
        std::vector<std::future<void>> threads;
        for (uint32_t thread = 0; thread < 8; ++thread) {
            threads.push_back(std::async(std::launch::async, [&, thread] {
                // Enough rounds that code is compiled, and swapped in, while other threads run it.
                for (uint32_t round = 0; round < 8; ++round) {
                    runWorkload(shared[thread % 2], (thread + round) % 3);
                }
                runRound();
            }));
        }
        for (std::future<void>& thread : threads) {
            thread.get();
        }
    });
    CHECK(outcome.log.empty());
}

TEST_CASE("The driver works inside an application's oneTBB tasks, and neither limits the other") {
    const size_t parallelism = GENERATE(1, 4);
    const Outcome outcome = requireChild([&] {
        constexpr auto kLimit = tbb::global_control::max_allowed_parallelism;
        tbb::task_scheduler_handle scheduler(tbb::attach{});
        {
            const tbb::global_control limit(kLimit, parallelism);
            tbb::task_arena arena(static_cast<int>(parallelism));
            arena.execute([&] {
                const Device device;
                runTasks(12, [&](uint32_t task) { task % 3 == 0 ? runRound() : runWorkload(device, task); });
                expectSoon([] { return threadsNamed("scoria worker") == 2; }, "the device has its workers");
                expect(tbb::global_control::active_value(kLimit) == parallelism, "the application's limit stays");
            });
            // Each task waits for all the others, so this ends only if the application still gets all its threads.
            std::atomic<size_t> arrived = 0;
            arena.execute([&] {
                runTasks(parallelism, [&](uint32_t) {
                    ++arrived;
                    expectSoon([&] { return arrived == parallelism; }, "the application's tasks run at once");
                });
            });
        }
        expect(tbb::finalize(scheduler, std::nothrow), "the application can shut oneTBB down");
    });
    CHECK(outcome.log.empty());
}

TEST_CASE("A loader that knows only vk_icdGetInstanceProcAddr agrees on interface 7, and finds the device") {
    requireChild([] {
        void* driver = dlopen((buildFolder() / "libvulkan_scoria.so").c_str(), RTLD_NOW | RTLD_LOCAL);
        expect(driver != nullptr, "the driver loads");
        const auto find = reinterpret_cast<PFN_vkGetInstanceProcAddr>(dlsym(driver, "vk_icdGetInstanceProcAddr"));
        const auto negotiate =
            reinterpret_cast<VkResult (*)(uint32_t*)>(find(nullptr, "vk_icdNegotiateLoaderICDInterfaceVersion"));
        const auto findPhysical =
            reinterpret_cast<PFN_vkGetInstanceProcAddr>(find(nullptr, "vk_icdGetPhysicalDeviceProcAddr"));
        expect(negotiate != nullptr && findPhysical != nullptr, "the loader's own functions are found by name");
        for (const auto& [offered, agreed] : {std::pair(5U, 5U), {7, 7}, {100, 7}}) {
            uint32_t version = offered;
            expect(negotiate(&version) == VK_SUCCESS && version == agreed, "the newest version that both know");
        }
        const VkInstanceCreateInfo info = {VK_STRUCTURE_TYPE_INSTANCE_CREATE_INFO};
        VkInstance instance = nullptr;
        check(reinterpret_cast<PFN_vkCreateInstance>(find(nullptr, "vkCreateInstance"))(&info, nullptr, &instance),
              "create an instance");
        uint32_t deviceCount = 0;
        reinterpret_cast<PFN_vkEnumeratePhysicalDevices>(find(instance, "vkEnumeratePhysicalDevices"))(
            instance, &deviceCount, nullptr);
        expect(deviceCount == 1 && findPhysical(instance, "vkGetPhysicalDeviceProperties") != nullptr, "a device");
        reinterpret_cast<PFN_vkDestroyInstance>(find(instance, "vkDestroyInstance"))(instance, nullptr);
    });
}

TEST_CASE("An application may load another LLVM globally, before or after the driver's") {
    // The first is the very version that the driver holds, and so is installed. The others are tried if they are.
    const std::string name = GENERATE("libLLVM-19.so", "libLLVM-15.so.1");
    const bool isFirst = GENERATE(true, false);
    const Outcome outcome = requireChild([&] {
        setVariable("SCORIA_TIER", "jit");
        if (!isFirst) {
            runRound();
        }
        const SharedLlvm llvm(name.c_str());
        expect(llvm || name != "libLLVM-19.so", "LLVM's shared library is installed");
        if (llvm) {
            llvm.compileAndRun();
            runRound();
            llvm.compileAndRun();
            expect(isCompilerLoaded(), "the driver compiles");
        }
    });
    CHECK(outcome.warnings() == 0);
}

} // namespace scoria::test
