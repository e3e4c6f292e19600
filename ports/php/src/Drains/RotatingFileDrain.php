<?php

declare(strict_types=1);

namespace Wide\Drains;

use Wide\Config\Check;
use Wide\Config\InvalidOption;
use Wide\Level;

/**
 * Appends each event to `<dir>/<UTC date>.jsonl`, where the `wide` command looks by default. No file is ever renamed,
 * and each choice follows from the folder alone, so any number of processes, in any language, may share the folder.
 */
final class RotatingFileDrain implements Drain
{
    /** @internal */
    public const FOLDER = '.wide/logs';

    private const NAME = '/^(\d{4}-\d\d-\d\d)(?:\.([1-9]\d*))?\.jsonl$/D';

    private readonly string $dir;
    private string $day = '';
    private int $part = 0;
    private ?FileDrain $file = null;

    /**
     * @param string|null $dir By default, `.wide/logs` beside the project's `composer.json`.
     * @param int $fileBytes The size from which the day's next file, `<date>.1.jsonl` and so on, is begun.
     * @param int $keepDays After how many days a file is deleted.
     * @param int|null $keepFiles How many files are kept at the most.
     */
    public function __construct(
        ?string $dir = null,
        private readonly int $fileBytes = 100_000_000,
        private readonly int $keepDays = 30,
        private readonly ?int $keepFiles = null,
    ) {
        Check::text()($dir ??= self::projectFolder() . '/' . self::FOLDER, 'dir');
        $this->dir = $dir;
        Check::integer(1024, PHP_INT_MAX)($fileBytes, 'fileBytes');
        Check::integer(1, 36_500)($keepDays, 'keepDays');
        Check::integer(1, PHP_INT_MAX)($keepFiles ?? 1, 'keepFiles');
    }

    public function write(string $line, Level $level): void
    {
        $day = gmdate('Y-m-d');
        if ($day !== $this->day) {
            [$this->day, $this->part, $this->file] = [$day, $this->latestPartOf($day), null];
        }
        $room = $this->fileBytes - strlen($line) - 1;
        while (($size = self::sizeOf($path = $this->pathOf($this->part))) && $size > $room) {
            [$this->part, $this->file] = [$this->part + 1, null];
        }
        // A file that has been deleted is still open, and must be made anew.
        if ($size === null || $this->file === null) {
            $this->file = new FileDrain($path);
        }
        $this->file->write($line, $level);
        // Only the process that begins a file tidies, so that the usual request of PHP-FPM does not.
        if ($size === null) {
            $this->tidy($path);
        }
    }

    /** Not the working folder of a web request, which is the public one, where anyone could fetch the events. */
    private static function projectFolder(): string
    {
        $start = (string) getcwd();
        for ($folder = $start; $folder !== dirname($folder); $folder = dirname($folder)) {
            if (@is_file("$folder/composer.json")) {
                return $folder;
            }
        }

        return PHP_SAPI === 'cli'
            ? $start
            : throw new InvalidOption('dir', "is needed: $start is in no Composer project");
    }

    private static function sizeOf(string $path): ?int
    {
        clearstatcache();

        return is_file($path) ? (int) @filesize($path) : null;
    }

    private function pathOf(int $part): string
    {
        return "$this->dir/$this->day" . ($part > 0 ? ".$part" : '') . '.jsonl';
    }

    private function latestPartOf(string $day): int
    {
        $parts = array_filter($this->files(), static fn (array $file): bool => $file[0] === $day);

        return $parts === [] ? 0 : max($parts)[1];
    }

    /** @return array<string, array{string, int}> The day and the part of each file that has such a name, by path. */
    private function files(): array
    {
        $files = [];
        foreach (is_dir($this->dir) ? (@scandir($this->dir, SCANDIR_SORT_NONE) ?: []) : [] as $name) {
            if (preg_match(self::NAME, $name, $parts) === 1) {
                $files["$this->dir/$name"] = [$parts[1], (int) ($parts[2] ?? 0)];
            }
        }

        return $files;
    }

    private function tidy(string $current): void
    {
        if (!file_exists("$this->dir/.gitignore")) {
            $holdsOthers = count(@scandir($this->dir) ?: []) > count(['.', '..', $current]);
            @file_put_contents("$this->dir/.gitignore", $holdsOthers ? "????-??-??*.jsonl\n" : "*\n");
        }
        // Other loggers name their files by the day too.
        $isOwn = static fn (string $path): bool
            => $path !== $current && @file_get_contents($path, length: 8) === '{"wide":';
        $others = array_filter($this->files(), $isOwn, ARRAY_FILTER_USE_KEY);
        arsort($others);
        $firstDay = gmdate('Y-m-d', time() - $this->keepDays * 86_400);
        foreach (array_keys($others) as $newer => $path) {
            if ($others[$path][0] < $firstDay || $newer + 1 >= ($this->keepFiles ?? PHP_INT_MAX)) {
                @unlink($path);
            }
        }
    }
}
