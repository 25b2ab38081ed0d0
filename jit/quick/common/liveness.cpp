#include "jit/quick/common/liveness.hpp"

#include <utility>

namespace scoria::jit::quick {
namespace {

class BackwardWalk {
public:
    explicit BackwardWalk(Liveness& result) : result_(result) {}

    void visit(const Line& line, uint32_t position) {
        if (line.form == Form::EndLoop) {
            loops_.push_back({.end = position, .parent = loop_});
            loop_ = static_cast<uint32_t>(loops_.size() - 1);
        } else if (line.form == Form::Loop) {
            loops_[loop_].isPassed = true;
            loop_ = loops_[loop_].parent;
        }
        nextBarrier_ = line.form == Form::Barrier ? position : nextBarrier_;
        nextLabel_ = line.form >= Form::Label && line.form <= Form::Loop ? position : nextLabel_;

        Liveness::OfLine& facts = result_.ofLines[position];
        const bool writes = line.form >= Form::Define && line.form <= Form::Accumulate;
        if ((writes || line.form == Form::Declare) && result_.ofVectors[line.vectors[0]].nextUse == kAbsent) {
            facts.isDead = true;
            return;
        }
        for (size_t i = 0; i < 4; ++i) {
            facts.nextUses[i] = line.vectors[i] != kAbsent ? result_.ofVectors[line.vectors[i]].nextUse : kAbsent;
        }
        const bool starts = (writes && line.form != Form::Update) || line.form == Form::Declare;
        for (size_t i = starts ? 1 : 0; i < 4; ++i) {
            if (line.vectors[i] != kAbsent) {
                noteUse(result_.ofVectors[line.vectors[i]], position);
            }
        }
        if (starts) {
            noteStart(line);
        } else if (line.form == Form::Set) {
            result_.ofVectors[line.vectors[0]].nextSet = position;
        }
    }

private:
    struct Loop {
        uint32_t end;
        uint32_t parent;
        bool isPassed = false;
    };

    void noteUse(Liveness::OfVector& vector, uint32_t position) const {
        vector.nextUse = position;
        if (vector.lastUse == kAbsent) {
            vector.lastUse = position;
            vector.lastUseLoop = loop_;
        }
    }

    /// A vector lives to the end of each loop that uses it and does not make it.
    void noteStart(const Line& line) {
        const uint32_t number = line.vectors[0];
        Liveness::OfVector& vector = result_.ofVectors[number];
        uint32_t end = vector.lastUse;
        for (uint32_t loop = vector.lastUseLoop; loop != kAbsent && loops_[loop].isPassed; loop = loops_[loop].parent) {
            end = loops_[loop].end;
        }
        vector.crossesLabel = nextLabel_ < end;
        // What is made outside every loop is the same for all batches.
        vector.crossesBarrier = nextBarrier_ < end && loop_ != kAbsent;
        vector.sharesHome = line.form == Form::Get && end <= result_.ofVectors[line.vectors[1]].nextSet;
        if (!vector.sharesHome) {
            vector.nextToExpire = std::exchange(result_.ofLines[end].firstToExpire, number);
        }
    }

    Liveness& result_;
    std::vector<Loop> loops_;
    uint32_t loop_ = kAbsent;
    uint32_t nextLabel_ = kAbsent;
    uint32_t nextBarrier_ = kAbsent;
};

} // namespace

Liveness::Liveness(const std::vector<Line>& lines, size_t vectorCount) : ofVectors(vectorCount), ofLines(lines.size()) {
    BackwardWalk walk(*this);
    for (auto position = static_cast<uint32_t>(lines.size()); position-- > 0;) {
        walk.visit(lines[position], position);
    }
}

} // namespace scoria::jit::quick
