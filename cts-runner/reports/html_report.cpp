#include "cts-runner/reports/html_report.hpp"

#include "cts-runner/support/text.hpp"

#include <map>

namespace scoria::cts {
namespace {

// These keep the page small enough for a browser when a driver fails everything.
constexpr size_t kMaxExcerptBytes = 48 << 20;
constexpr size_t kMaxCasesPerSection = 10000;
constexpr size_t kMaxImagesPerCase = 12;
constexpr size_t kMaxTextBytes = 8 << 10;
constexpr size_t kOpenCases = 10;

constexpr std::string_view kHead = R"(<!DOCTYPE html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
<style>
:root { color-scheme: light dark; --good: #17692f; --bad: #b3261e; --line: #8885; --shade: #8882 }
@media (prefers-color-scheme: dark) { :root { --good: #6fd08c; --bad: #ff8a80 } }
body { font: 15px/1.45 system-ui, sans-serif; max-width: 72rem; margin: 2rem auto; padding: 0 1rem }
h1 { font-size: 1.5rem; margin-bottom: .3rem }
h2 { font-size: 1.15rem; margin-top: 2rem }
h3 { font-size: .9rem; margin: .9rem 0 .2rem }
.good { color: var(--good) }
.bad { color: var(--bad) }
.wide { overflow-x: auto }
table { border-collapse: collapse; font-variant-numeric: tabular-nums }
th, td { padding: .2rem .7rem; text-align: right; border-bottom: 1px solid var(--line) }
tr > :first-child { text-align: left; padding-left: 0 }
tfoot { font-weight: bold }
details { border-top: 1px solid var(--line); padding: .5rem 0 }
summary { cursor: pointer; overflow-wrap: anywhere }
summary span { display: block; margin-left: 1.1em }
pre { background: var(--shade); margin: 0; padding: .6rem; max-height: 20rem; overflow: auto; font-size: .85rem;
      white-space: pre-wrap; overflow-wrap: anywhere }
.command { user-select: all }
.images { display: flex; flex-wrap: wrap; gap: 1rem; margin-top: .8rem }
figure { margin: 0; width: 256px; font-size: .85rem; overflow-wrap: anywhere }
img { display: block; width: 256px; max-height: 512px; min-height: 16px; image-rendering: pixelated;
      outline: 1px solid var(--line); background: repeating-conic-gradient(#999 0 25%, #bbb 0 50%) 0 0 / 16px 16px }
.difference { display: grid; isolation: isolate }
.difference img { grid-area: 1 / 1; background: #000 }
.difference img + img { mix-blend-mode: difference }
</style>
)";

struct Section {
    std::string_view title;
    bool (*holds)(const Result&);
};

constexpr Section kSections[] = {
    {"Regressions", [](const Result& r) { return r.verdict == Verdict::Regression; }},
    {"Better than the baseline", [](const Result& r) { return r.verdict == Verdict::Improvement; }},
    {"Flakes", [](const Result& r) { return r.status == Status::Flake || r.verdict == Verdict::KnownFlake; }},
    {"Known failures", [](const Result& r) { return r.verdict == Verdict::KnownFailure; }},
};

std::string totalsRow(std::string_view title, const Totals& totals) {
    const auto cell = [](size_t count, bool isBad) {
        return count == 0 ? "<td></td>" : fmt::format("<td{}>{}</td>", isBad ? " class=\"bad\"" : "", count);
    };
    std::string row = fmt::format("<tr><td>{}</td>{}", title, cell(totals.cases, false));
    for (const Status status : kOutcomes) {
        row += cell(totals[status], hasFailed(status));
    }
    return row + cell(totals.unexpected, true) + fmt::format("<td>{:.1f}</td></tr>\n", totals.seconds);
}

std::string totalsTable(const Results& results, const Totals& overall) {
    const auto branchOf = results.cases().branches();
    std::map<std::string_view, Totals> groups;
    for (size_t i = 0; i < results.size(); ++i) {
        groups[branchOf(i)].add(results[i]);
    }
    std::string html = "<h2>Totals by group</h2>\n<div class=\"wide\"><table>\n<thead><tr><th>Group</th><th>Cases</th>";
    for (const Status status : kOutcomes) {
        html += fmt::format("<th>{}</th>", nameOf(status));
    }
    html += "<th>Unexpected</th><th>Seconds</th></tr></thead>\n";
    for (const auto& [group, totals] : groups) {
        html += totalsRow(group, totals);
    }
    return html + "<tfoot>" + totalsRow("All", overall) + "</tfoot></table></div>\n";
}

std::string imageTag(const LogImage& image) {
    return fmt::format(R"(<img alt="{}" src="data:image/png;base64,{}">)", escapeMarkup(image.name), image.pngBase64);
}

std::string figures(const std::vector<LogImage>& images) {
    std::string html;
    // A failed comparison is the last thing that most cases log.
    for (size_t i = images.size() - std::min(images.size(), kMaxImagesPerCase); i < images.size(); ++i) {
        const LogImage& image = images[i];
        const bool saysMore = !image.description.empty() && image.description != image.name;
        html += fmt::format("<figure>{}<figcaption><b>{}</b> {}</figcaption></figure>", imageTag(image),
                            escapeMarkup(image.name), saysMore ? escapeMarkup(image.description) : "");
    }
    if (images.size() == 2 && images[0].name.starts_with("Re") && images[1].name.starts_with("Re")) {
        // A result and a reference with no error mask: the browser can subtract them.
        html += fmt::format(
            "<figure><div class=\"difference\">{}{}</div><figcaption><b>Difference</b></figcaption></figure>",
            imageTag(images[0]), imageTag(images[1]));
    }
    return html.empty() ? html : "<div class=\"images\">" + html + "</div>\n";
}

std::string textBlock(std::string_view title, std::string_view text) {
    text = trim(text);
    if (text.empty()) {
        return {};
    }
    return fmt::format("<h3>{}</h3><pre>{}{}</pre>\n", title, text.size() > kMaxTextBytes ? "..." : "",
                       escapeMarkup(lastBytes(text, kMaxTextBytes)));
}

class Page {
public:
    Page(const std::string& folder, const RunInfo& info, const Results& results)
        : folder_(folder + "/"), info_(info), results_(results), file_(folder_ + "report.html") {}

    void write() {
        const Totals totals = totalsOf(results_);
        const std::string title = "Vulkan CTS on " + escapeMarkup(info_.device);
        const std::string shard = fmt::format(", shard {} of {}", info_.shard.index, info_.shard.count);
        file_.write(kHead);
        file_.write(fmt::format("<title>{0}</title>\n<h1>{0}</h1>\n", title));
        file_.write(totals.unexpected == 0 ? "<p><b class=\"good\">Nothing unexpected.</b>"
                                           : fmt::format("<p><b class=\"bad\">{} unexpected.</b>", totals.unexpected));
        file_.write(
            fmt::format(" {} cases{}: {}.</p>\n", totals.cases, info_.shard.count > 1 ? shard : "", totals.text()));
        file_.write(totalsTable(results_, totals));
        for (const Section& section : kSections) {
            writeSection(section);
        }
        file_.write("</html>\n");
        file_.commit();
    }

private:
    void writeSection(const Section& section) {
        std::vector<size_t> members;
        for (size_t i = 0; i < results_.size(); ++i) {
            if (section.holds(results_[i])) {
                members.push_back(i);
            }
        }
        if (members.empty()) {
            return;
        }
        file_.write(fmt::format("<h2>{} ({})</h2>\n", section.title, members.size()));
        for (size_t i = 0; i < std::min(members.size(), kMaxCasesPerSection); ++i) {
            writeCase(results_.cases().name(members[i]), results_[members[i]], i < kOpenCases);
        }
        if (members.size() > kMaxCasesPerSection) {
            file_.write(fmt::format("<p>{} more are in results.csv.</p>\n", members.size() - kMaxCasesPerSection));
        }
    }

    void writeCase(const std::string& name, const Result& result, bool isEarly) {
        const bool isBad = result.verdict == Verdict::Regression;
        file_.write(fmt::format("<details id=\"{0}\"{1}><summary><code>{0}</code><span{2}>{3}</span></summary>\n", name,
                                isBad && isEarly ? " open" : "", isBad ? " class=\"bad\"" : "",
                                escapeMarkup(describe(result))));
        file_.write(excerpt(name));
        file_.write(fmt::format("<h3>Repeat it</h3><pre class=\"command\">{}</pre></details>\n",
                                escapeMarkup(info_.deqp.repeatCommand(name))));
    }

    std::string excerpt(const std::string& name) {
        const std::string logPath = folder_ + logFileOf(name);
        const std::string outputPath = folder_ + outputFileOf(name);
        if (!pathExists(logPath)) {
            return {};
        }
        if (excerptBytes_ > kMaxExcerptBytes) {
            return fmt::format("<p>This page is full. The log and images are in {}.</p>\n", logFileOf(name));
        }
        const LogContents log = parseCaseLog(readFile(logPath));
        std::string html = figures(log.images) + textBlock("Log", log.messages);
        html += textBlock("Output", pathExists(outputPath) ? readFile(outputPath) : "");
        excerptBytes_ += html.size();
        return html;
    }

    std::string folder_;
    const RunInfo& info_;
    const Results& results_;
    AtomicFile file_;
    size_t excerptBytes_ = 0;
};

} // namespace

void writeHtmlReport(const std::string& folder, const RunInfo& info, const Results& results) {
    Page(folder, info, results).write();
}

} // namespace scoria::cts
