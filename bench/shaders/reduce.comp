#version 450
#extension GL_KHR_shader_subgroup_arithmetic : require
#extension GL_KHR_shader_subgroup_ballot : require

const uint kGroupSize = 256;
const uint kValuesEach = 4;
layout(local_size_x = kGroupSize) in;

layout(binding = 0) readonly buffer Values { uint values[]; };
layout(binding = 1) buffer Totals {
    uint sum;
    uint largest;
    uint oddCount;
} totals;

shared uint groupSum;
shared uint groupLargest;
shared uint groupOddCount;

void main() {
    if (gl_LocalInvocationIndex == 0) {
        groupSum = 0;
        groupLargest = 0;
        groupOddCount = 0;
    }
    barrier();

    uint sum = 0;
    uint largest = 0;
    uint oddCount = 0;
    for (uint part = 0; part < kValuesEach; ++part) {
        uint value = values[(gl_WorkGroupID.x * kValuesEach + part) * kGroupSize + gl_LocalInvocationIndex];
        sum += value;
        largest = max(largest, value);
        oddCount += subgroupBallotBitCount(subgroupBallot((value & 1) != 0));
    }
    sum = subgroupAdd(sum);
    largest = subgroupMax(largest);
    if (subgroupElect()) {
        atomicAdd(groupSum, sum);
        atomicMax(groupLargest, largest);
        atomicAdd(groupOddCount, oddCount);
    }
    barrier();

    if (gl_LocalInvocationIndex == 0) {
        atomicAdd(totals.sum, groupSum);
        atomicMax(totals.largest, groupLargest);
        atomicAdd(totals.oddCount, groupOddCount);
    }
}
