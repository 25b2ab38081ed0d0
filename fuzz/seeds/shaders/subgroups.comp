#version 460
#extension GL_KHR_shader_subgroup_arithmetic : require
#extension GL_KHR_shader_subgroup_ballot : require
#extension GL_KHR_shader_subgroup_clustered : require
#extension GL_KHR_shader_subgroup_quad : require
#extension GL_KHR_shader_subgroup_shuffle : require
#extension GL_KHR_shader_subgroup_vote : require
#extension GL_EXT_shader_atomic_float : require
layout(local_size_x = 21) in;
layout(binding = 0) buffer Data { float total; uint words[]; };
void main() {
    uint x = words[gl_SubgroupInvocationID] + gl_SubgroupID + gl_SubgroupLtMask.x;
    if (subgroupAny(x > 3) && !subgroupElect() || subgroupAllEqual(x)) {
        x = subgroupExclusiveAdd(x) + subgroupClusteredOr(x, 4) + subgroupQuadSwapDiagonal(subgroupShuffle(x, x));
    }
    words[subgroupBallotBitCount(subgroupBallot(x < 9))] = subgroupBroadcastFirst(x);
    atomicAdd(total, subgroupMin(float(x)));
}
