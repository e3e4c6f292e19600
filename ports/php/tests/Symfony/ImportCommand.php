<?php

declare(strict_types=1);

namespace Wide\Tests\Symfony;

use RuntimeException;
use Symfony\Component\Console\Attribute\AsCommand;
use Symfony\Component\Console\Command\Command;
use Symfony\Component\Console\Input\InputArgument;
use Symfony\Component\Console\Input\InputInterface;
use Symfony\Component\Console\Output\OutputInterface;
use Wide\Logger;

#[AsCommand('shop:import')]
final class ImportCommand extends Command
{
    public function __construct(private readonly Logger $event)
    {
        parent::__construct();
        $this->addArgument('ending', InputArgument::REQUIRED);
    }

    protected function execute(InputInterface $input, OutputInterface $output): int
    {
        $this->event->increment('rows');

        return match ($input->getArgument('ending')) {
            'success' => self::SUCCESS,
            'failure' => self::FAILURE,
            'throw' => throw new RuntimeException('bad row'),
            'signal' => posix_kill(getmypid(), SIGTERM) + sleep(5),
        };
    }
}
