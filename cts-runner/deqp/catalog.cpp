#include "cts-runner/deqp/catalog.hpp"

#include "cli/scratch_folder.hpp"
#include "cts-runner/cases/case_set.hpp"
#include "cts-runner/support/files.hpp"
#include "cts-runner/support/lines.hpp"
#include "cts-runner/support/text.hpp"

#include <cstdlib>
#include <fcntl.h>
#include <map>
#include <memory>
#include <sys/stat.h>
#include <zlib.h>

namespace scoria::cts {
namespace {

constexpr std::string_view kCaseLinePrefix = "TEST: ";

struct CloseGzip {
    void operator()(gzFile file) const { gzclose(file); }
};
using GzipFile = std::unique_ptr<gzFile_s, CloseGzip>;

std::string cacheRoot() {
    for (const auto& [variable, below] : {std::pair("XDG_CACHE_HOME", ""), std::pair("HOME", "/.cache")}) {
        if (const char* folder = std::getenv(variable); folder != nullptr && folder[0] == '/') {
            return fmt::format("{}{}/scoria-cts", folder, below);
        }
    }
    fail("set XDG_CACHE_HOME or HOME to a folder where the list of cases can be cached");
}

std::string groupFile(const std::string& folder, const std::string& group) {
    return fmt::format("{}/{}.gz", folder, group);
}

// Sorts names into one compressed file for each top-level group.
class GroupWriter {
public:
    explicit GroupWriter(std::string folder) : folder_(std::move(folder)) {}

    gzFile open(const std::string& group) {
        GzipFile& file = files_[group];
        if (!file) {
            file.reset(gzopen(groupFile(folder_, group).c_str(), "wbe1"));
        }
        check(file != nullptr);
        return file.get();
    }

    void add(std::string_view name) {
        gzFile file = open(std::string(topGroup(name)));
        check(gzfwrite(name.data(), name.size(), 1, file) == 1 && gzputc(file, '\n') != -1);
    }

    std::set<std::string> moveTo(const std::string& folder) {
        std::set<std::string> groups;
        for (auto& [group, file] : files_) {
            check(gzclose(file.release()) == Z_OK);
            renameFile(groupFile(folder_, group), groupFile(folder, group));
            groups.insert(group);
        }
        return groups;
    }

private:
    void check(bool succeeded) const {
        if (!succeeded) {
            fail("cannot write the list of cases in {}", folder_);
        }
    }

    std::string folder_;
    std::map<std::string, GzipFile> files_;
};

void runListing(const Command& command, GroupWriter& writer) {
    Process process(command);
    LineSplitter splitter;
    std::string otherOutput;
    const auto takeLine = [&](std::string_view line) {
        if (line.starts_with(kCaseLinePrefix) && isCaseName(line.substr(kCaseLinePrefix.size()))) {
            writer.add(line.substr(kCaseLinePrefix.size()));
        } else if (!line.starts_with("GROUP: ")) {
            otherOutput = fmt::format("{}{}\n", lastBytes(otherOutput, kOutputTailBytes), line);
        }
    };
    std::optional<Exit> exit;
    while (!exit) {
        exit = process.poll();
        splitter.feed(process.readOutput(std::chrono::milliseconds(100)), takeLine);
    }
    if (!exit->succeeded()) {
        fail("deqp-vk {} while listing its cases:\n{}", exit->text(), outputTail(otherOutput + splitter.rest()));
    }
}

// Returns the groups that now have a file. One that deqp-vk lacks gets an empty file, to save asking again.
std::set<std::string> listGroups(const Deqp& deqp, const std::set<std::string>& groups, const std::string& folder) {
    removeRecursively(folder + "/scratch");
    const cli::ScratchFolder scratch(folder + "/scratch");
    GroupWriter writer(scratch.path());
    std::string patterns;
    for (const std::string& group : groups) {
        patterns += fmt::format("{}{}{}.*", patterns.empty() ? "" : ",", kPackagePrefix, group);
        if (group != kAllGroups) {
            writer.open(group);
        }
    }
    note("listing {} (once for this deqp-vk)", groups.size() == 1 ? patterns : fmt::format("{} groups", groups.size()));
    runListing(deqp.command({"--deqp-runmode=stdout-caselist", "--deqp-case=" + patterns,
                             "--deqp-log-filename=" + scratch.path() + "/log.qpa"}),
               writer);
    return writer.moveTo(folder);
}

// Returns `groups`, with kAllGroups spelled out.
std::set<std::string> fillCache(const Deqp& deqp, std::set<std::string> groups, const std::string& folder) {
    createFolder(folder);
    File lock(folder + "/lock", O_RDWR | O_CREAT);
    const std::string indexPath = folder + "/groups.txt";
    if (groups.contains(kAllGroups)) {
        lock.lock();
        if (!pathExists(indexPath)) {
            std::string index;
            for (const std::string& group : listGroups(deqp, {kAllGroups}, folder)) {
                index += group + "\n";
            }
            writeFile(indexPath, index);
        }
        groups.clear();
        forEachLineOfFile(indexPath, [&](std::string_view group, Origin) { groups.emplace(group); });
    }
    std::set<std::string> absent = groups;
    const auto anyAbsent = [&] {
        std::erase_if(absent, [&](const std::string& group) { return pathExists(groupFile(folder, group)); });
        return !absent.empty();
    };
    if (anyAbsent()) {
        lock.lock();
    }
    if (anyAbsent()) {
        listGroups(deqp, absent, folder);
    }
    return groups;
}

void readGroup(const std::string& path, const std::function<void(std::string_view)>& visit) {
    const GzipFile file(gzopen(path.c_str(), "rbe"));
    LineSplitter splitter;
    std::string block(1 << 16, '\0');
    int error = Z_ERRNO;
    if (file && gzdirect(file.get()) == 0) {
        while (const size_t count = gzfread(block.data(), 1, block.size(), file.get())) {
            splitter.feed({block.data(), count}, visit);
        }
        gzerror(file.get(), &error);
    }
    if (error != Z_OK) {
        fail("the cached list {} is damaged; remove it", path);
    }
}

// Changes when the program does.
std::string programStamp(const std::string& program) {
    struct stat status{};
    if (stat(program.c_str(), &status) != 0) {
        fail("{} has gone", program);
    }
    const std::string identity =
        fmt::format("{} {} {} {}", program, status.st_size, status.st_mtim.tv_sec, status.st_mtim.tv_nsec);
    return fmt::format("{:016x}", hashText(identity));
}

} // namespace

void forEachCatalogCase(const Deqp& deqp, const std::set<std::string>& groups,
                        const std::function<void(std::string_view)>& visit) {
    const std::string folder = fmt::format("{}/{}", cacheRoot(), programStamp(deqp.program));
    for (const std::string& group : fillCache(deqp, groups, folder)) {
        readGroup(groupFile(folder, group), visit);
    }
}

} // namespace scoria::cts
