#version 450

layout(binding = 0) buffer Numbers { uint numbers[]; };

#define FOUR(step) step step step step

// It says that it has begun, and then waits for good. Its long chain of loads keeps LLVM busy for a while.
void main() {
    uint place = gl_GlobalInvocationID.x;
    FOUR(FOUR(FOUR(FOUR(FOUR(place = numbers[1 + place];)))))
    while (atomicOr(numbers[0], 1 + place) < 2) {
    }
}
