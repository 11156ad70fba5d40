using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using Perfolizer.Horology;
using V2RDM.Benchmarks;

if (args is ["selected-ci", string path])
{
    SelectedCiStages.Print(path);
    return;
}

if (args is ["serial-share", string input])
{
    SerialShare.Print(input);
    return;
}

if (args is ["peak-share", .. string[] inputs])
{
    ProjectionRate.Print(inputs);
    return;
}

if (args is ["settings", string set, .. string[] variants])
{
    SettingsTrial.Print(TrialCases.Named(set), variants);
    return;
}

// In one process, so that all methods share the matrices, which take a minute to make.
Job job = Job
    .Default.WithToolchain(InProcessEmitToolchain.Instance)
    .WithWarmupCount(2)
    .WithIterationCount(12)
    .WithIterationTime(TimeInterval.FromMilliseconds(150));
BenchmarkSwitcher
    .FromTypes([typeof(ProjectionBenchmarks), typeof(ReaderBenchmarks)])
    .Run(args, DefaultConfig.Instance.AddJob(job));
