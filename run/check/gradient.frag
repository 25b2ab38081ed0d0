#version 450

layout(location = 0) in vec2 place;
layout(location = 0) out vec4 color;

void main() {
    color = vec4(floor(place * 256) / 255, 0.2, 1);
}
