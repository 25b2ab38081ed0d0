#version 450

layout(location = 0) in float number;
layout(location = 0) out vec2 tally;

void main() {
    tally = vec2(1, floor(number));
}
