#version 460
layout(constant_id = 0) const uint length = 2;
layout(constant_id = 1) const int step = 3;
layout(constant_id = 2) const bool doubles = true;
layout(local_size_x_id = 3) in;
layout(binding = 0) buffer Data { int words[]; };
const int table[18] = int[](1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18);
const ivec2 steps = ivec2(step / 2, doubles ? step << 1 : -step);
int kept[length % 32 + 1];
void main() {
    kept[words[0]] = steps.y;
    words[1] = table[words[2]] + kept[words[3]] + steps.yx[words[4]];
}
