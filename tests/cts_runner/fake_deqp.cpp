// A stand-in for deqp-vk, with its options, output and log. The folder that FAKE_DEQP_FOLDER names holds its cases
// (catalog.txt) and receives a line for each thing it does (trace.txt). The start of a case's last component says how
// the case behaves. Other files in the folder switch faults on.
#include <csignal>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <fnmatch.h>
#include <fstream>
#include <map>
#include <set>
#include <sstream>
#include <sys/mman.h>
#include <unistd.h>
#include <vector>

namespace {

// A black PNG of one pixel, broken over lines as in the real log.
constexpr const char* kPng =
    "iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAAAAAA6fptVAAAACklEQVR4nGNg\n  AAAAAgABSK+kcQAAAABJRU5ErkJggg==";
constexpr const char* kHostileText = "=1+1, &lt;script&gt;&quot;a&quot; &amp; ]]&gt;\n\x1b[31m \xff end";

std::map<std::string, std::string> options;
std::ofstream testLog;
bool isPoisoned = false;

std::string inFolder(const std::string& file) {
    const char* folder = std::getenv("FAKE_DEQP_FOLDER");
    return std::string(folder != nullptr ? folder : ".") + "/" + file;
}

bool isSwitchedOn(const std::string& file) {
    return access(inFolder(file).c_str(), F_OK) == 0;
}

void trace(const std::string& line) {
    std::ofstream(inFolder("trace.txt"), std::ios::app) << line + "\n";
}

std::vector<std::string> partsOf(std::istream&& stream, char separator) {
    std::vector<std::string> parts;
    for (std::string part; std::getline(stream, part, separator);) {
        parts.push_back(part);
    }
    return parts;
}

std::vector<std::string> chosenCases() {
    const std::vector<std::string> lines = partsOf(std::ifstream(options["--deqp-caselist-file"]), '\n');
    const std::set<std::string> listed(lines.begin(), lines.end());
    const std::vector<std::string> patterns = partsOf(std::istringstream(options["--deqp-case"]), ',');
    std::vector<std::string> names;
    for (const std::string& name : partsOf(std::ifstream(inFolder("catalog.txt")), '\n')) {
        bool isChosen = listed.contains(name);
        for (const std::string& pattern : patterns) {
            isChosen = isChosen || fnmatch(pattern.c_str(), name.c_str(), 0) == 0;
        }
        if (isChosen) {
            names.push_back(name);
        }
    }
    return names;
}

void hang() {
    sleep(120);
}

void* reserve(size_t bytes, int protection) {
    return mmap(nullptr, bytes, protection, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
}

// Adds a whole entry to the shader cache, and then half of one, as a kill would.
void compileShader(const std::string& name) {
    const std::string path = options["--deqp-shadercache-filename"];
    std::ostringstream cache;
    cache << std::ifstream(path).rdbuf();
    if (cache.str().find(name) != std::string::npos) {
        return;
    }
    trace("compile " + name);
    const auto length = static_cast<uint32_t>(name.size());
    const uint32_t words[] = {24 + length, static_cast<uint32_t>(std::hash<std::string>()(name)), 0, 4, 0x07230203,
                              length};
    const std::string entry = std::string(reinterpret_cast<const char*>(words), sizeof words) + name;
    std::ofstream(path, std::ios::app) << entry << entry.substr(0, 18);
}

// Returns deqp-vk's status code, if it returns.
std::string behave(const std::string& name) {
    const auto is = [&](const char* kind) { return name.substr(name.rfind('.') + 1).starts_with(kind); };
    isPoisoned = isPoisoned || is("poison");
    if (is("crash")) {
        std::fputs("Assertion 'x' failed\n", stderr);
        std::signal(SIGSEGV, SIG_DFL); // Or a sanitizer would turn it into an exit.
        std::raise(SIGSEGV);
    } else if (is("exit")) {
        std::exit(0);
    } else if (is("hang") || (is("gated") && !isSwitchedOn("open-gate"))) {
        hang();
    } else if (is("hog")) {
        constexpr size_t kBytes = 128 << 20;
        std::memset(reserve(kBytes, PROT_READ | PROT_WRITE), 1, kBytes);
        hang();
    } else if (is("reserve")) {
        reserve(size_t{1} << 30, PROT_NONE);
        usleep(100'000);
    } else if (is("shader")) {
        compileShader(name);
    } else if (is("fail") || is("hostile") || (is("victim") && isPoisoned)) {
        return "Fail";
    }
    return is("unsupported") ? "NotSupported" : is("warn") ? "QualityWarning" : is("lost") ? "DeviceLost" : "Pass";
}

std::string runCase(const std::string& name) {
    std::printf("\nTest case '%s'..\n", name.c_str());
    testLog << "\n#beginTestCaseResult " << name << "\n<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
            << "<TestCaseResult CasePath=\"" << name << "\">\n <Text>Before the verdict</Text>" << std::endl;
    trace("run " + name);
    std::string code = behave(name);
    const std::string message = name.ends_with("hostile") ? kHostileText : "Message of " + code;
    if (code == "Fail") {
        testLog << " <Text>" << message << "</Text>\n <ImageSet Name=\"Comparison\">\n";
        for (const char* image : {"Result", "Reference", "ErrorMask"}) {
            testLog << "  <Image Name=\"" << image << "\" CompressionMode=\"PNG\" Description=\"" << message << "\">\n"
                    << kPng << "\n  </Image>\n";
        }
        testLog << " </ImageSet>\n";
    }
    testLog << " <Number Name=\"TestDuration\" Tag=\"Time\" Unit=\"us\">250000</Number>\n <Result StatusCode=\"" << code
            << "\">" << (name.ends_with("tersely") ? code : message)
            << "</Result>\n</TestCaseResult>\n\n#endTestCaseResult" << std::endl;
    std::printf("  %s (%s)\n", code.c_str(), message.c_str());
    return code;
}

int runSession() {
    if (isSwitchedOn("no-device") || (isSwitchedOn("crash-at-start") && options.contains("--deqp-caselist-file"))) {
        std::fputs("FATAL ERROR: VK_ERROR_INCOMPATIBLE_DRIVER\n", stderr);
        return 255;
    }
    // The manifest's name stands for the driver: a.json has the library a.so and the device "Fake a".
    const char* variable = std::getenv("VK_DRIVER_FILES");
    const std::string manifest = variable != nullptr ? variable : "";
    const std::string driver = manifest.substr(0, manifest.rfind('.'));
    const std::string device = "Fake " + driver.substr(driver.rfind('/') + 1);
    std::fprintf(stderr, "DRIVER: Using \"%s\" with driver: \"%s.so\"\n", device.c_str(), driver.c_str());
    testLog.open(options["--deqp-log-filename"]);
    testLog << "#sessionInfo deviceName " << device << "\n#beginSession" << std::endl;
    for (const std::string& name : chosenCases()) {
        if (runCase(name) == "DeviceLost") {
            break;
        }
    }
    if (isSwitchedOn("hang-at-exit")) {
        hang();
    }
    std::puts("\nDONE!");
    return 0;
}

} // namespace

int main(int argc, char** argv) {
    std::setvbuf(stdout, nullptr, _IOLBF, 0);
    for (const std::string& word : std::vector<std::string>(argv + 1, argv + argc)) {
        if (!options.emplace(word.substr(0, word.find('=')), word.substr(word.find('=') + 1)).second) {
            std::fprintf(stderr, "%s is given twice\n", word.c_str());
            return 255;
        }
    }
    if (options["--deqp-runmode"] != "stdout-caselist") {
        return runSession();
    }
    trace("list " + options["--deqp-case"]);
    for (const std::string& name : chosenCases()) {
        std::printf("GROUP: %s\nTEST: %s\n", name.substr(0, name.rfind('.')).c_str(), name.c_str());
    }
    return isSwitchedOn("crash-at-listing") ? 255 : 0;
}
