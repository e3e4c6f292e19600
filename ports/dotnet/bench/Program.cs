using System.Globalization;
using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Diagnosers;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Loggers;
using BenchmarkDotNet.Reports;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using Wide.Benchmarks;

// In this process, since building a project for each benchmark would take longer than measuring it.
var isSmoke = args.Contains("--smoke");
var job = (isSmoke ? Job.Dry : Job.Default.WithWarmupCount(12).WithIterationCount(30))
    .WithToolchain(InProcessEmitToolchain.Instance);
var log = new AccumulationLogger();
var config = ManualConfig.CreateEmpty()
    .AddJob(job)
    .AddLogger(log)
    .AddDiagnoser(MemoryDiagnoser.Default)
    .WithArtifactsPath(Path.Combine(AppContext.BaseDirectory, "results"))
    .WithOptions(ConfigOptions.DisableLogFile);

var summary = BenchmarkRunner.Run<Checkout>(config);
if (summary.Reports.IsEmpty || summary.Reports.Any(report => !report.Success || report.ResultStatistics is null))
{
    Console.Error.WriteLine(log.GetLog());
    return 1;
}

CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
var serilog = summary.Reports.Single(report => report.BenchmarkCase.Descriptor.Baseline);
Console.WriteLine($"{summary.HostEnvironmentInfo.RuntimeVersion}\n");
Console.WriteLine("| Contender | ns, median (quartiles) | Speed, × Serilog | Bytes allocated | Of Serilog's |");
Console.WriteLine("| --- | --- | --- | --- | --- |");
foreach (var report in summary.Reports)
{
    var (time, descriptor) = (report.ResultStatistics!, report.BenchmarkCase.Descriptor);
    var isEvent = descriptor.WorkloadMethod.Name != nameof(Checkout.TypedSet);
    var speed = isEvent ? $"{serilog.ResultStatistics!.Median / time.Median:F2}" : "";
    var share = isEvent ? $"{Bytes(report) * 100 / Bytes(serilog):F1}%" : "";
    var name = descriptor.WorkloadMethodDisplayInfo.Trim('\'');
    var spread = $"{time.Median:N0} ({time.Q1:N0}–{time.Q3:N0})";
    Console.WriteLine($"| {name} | {spread} | {speed} | {Bytes(report):N0} | {share} |");
}
return 0;

static double Bytes(BenchmarkReport report) =>
    report.GcStats.GetBytesAllocatedPerOperation(report.BenchmarkCase)!.Value;
