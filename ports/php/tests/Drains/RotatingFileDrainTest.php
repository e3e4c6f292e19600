<?php

declare(strict_types=1);

namespace Wide\Tests\Drains;

use Wide\Drains\RotatingFileDrain;
use Wide\Tests\Support\TestCase;

final class RotatingFileDrainTest extends TestCase
{
    public function testProcessesThatShareAFolderLoseAndMixNoLine(): void
    {
        $code = 'for ($n = 0; $n < 200; $n++) {
            Wide\initLogger(["drains" => [new Wide\Drains\RotatingFileDrain(fileBytes: 8192)]])->log()->info("line");
        }';
        array_map(self::wait(...), [$this->start($code), $this->start($code), $this->start($code)]);

        $files = glob("$this->folder/.wide/logs/*.jsonl");
        self::assertCount(600, array_merge(...array_map(self::eventsIn(...), $files)));
        // Each process may add one line to a file that another has just filled.
        self::assertLessThan(8192 + 600, max(array_map(filesize(...), $files)));
        self::assertGreaterThan(9, count($files));
        self::assertFileExists("$this->folder/.wide/logs/.gitignore");
    }

    public function testOnlyItsOwnOldFilesAreDeleted(): void
    {
        [$today, $yesterday] = [gmdate('Y-m-d'), gmdate('Y-m-d', time() - 86_400)];
        $own = ['2020-01-01', $yesterday, "$yesterday.2", "$yesterday.10", 'export'];
        foreach ([...array_fill_keys($own, '{"wide":1}'), '2020-01-02' => '{"other":1}'] as $name => $line) {
            file_put_contents("$this->folder/$name.jsonl", "$line\n");
        }
        $this->wide(['drains' => [new RotatingFileDrain($this->folder, keepFiles: 2)]])->log()->info('new');

        $left = array_map(static fn (string $path) => basename($path, '.jsonl'), glob("$this->folder/*.jsonl"));
        self::assertSame(['2020-01-02', "$yesterday.10", $today, 'export'], $left);
        self::assertStringEqualsFile("$this->folder/.gitignore", "????-??-??*.jsonl\n");
    }

    public function testADeletedFileIsBegunAgain(): void
    {
        $log = $this->wide(['drains' => [new RotatingFileDrain("$this->folder/logs")]])->log();
        $log->info('first');
        array_map(unlink(...), glob("$this->folder/logs/*"));
        $log->info('second');

        self::assertSame(['second'], array_column(self::eventsIn(glob("$this->folder/logs/*")[0]), 'message'));
    }
}
